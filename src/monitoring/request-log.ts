import { addLateHeader } from '../http/before-headers.js';
import { requestIdOf } from '../http/request-id.js';
import type { KernelContext, Serve } from '../kernel/compiled-model.js';
import { pathOf, sentStatusOf } from './outcome.js';

/** Writes one entry when the response has ended, or the client has left. */
export function logRequest(ctx: KernelContext, serve: Serve): Promise<void> {
  const { req, res, exchange } = ctx;
  const { method } = req;
  const startedAt = performance.now();
  addLateHeader(res, 'X-Request-Id', () => requestIdOf(ctx));
  res.on('close', () => {
    const entry = {
      requestId: requestIdOf(ctx),
      method,
      path: pathOf(ctx),
      route: exchange.destination?.route?.id,
      status: sentStatusOf(res),
      durationMs: Math.round((performance.now() - startedAt) * 10) / 10,
      userId: userIdOf(ctx),
    };
    exchange.compiled.runtime.logger.info(entry, 'Request');
  });
  return serve(ctx);
}

function userIdOf(ctx: KernelContext): unknown {
  try {
    return ctx.user?.id;
  } catch {
    // The session store is down, which is logged as it begins.
    return undefined;
  }
}
