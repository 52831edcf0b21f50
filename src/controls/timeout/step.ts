import { Refusal } from '../../http/errors.js';
import { requestIdOf } from '../../http/request-id.js';
import type { KernelContext } from '../../kernel/compiled-model.js';
import { describeDuration } from '../quantities.js';
import type { Bound } from '../smallest-wins.js';
import { LentContext } from './lent-context.js';

/** A forward does not start the clock again. */
class Clock {
  readonly startedAt = performance.now();
}

/** Settles as `work` does, unless the time is up before an answer has begun. */
export function runInTime(
  ctx: KernelContext,
  { most }: Bound,
  work: (ctx: KernelContext) => Promise<unknown>,
): Promise<unknown> {
  const { exchange } = ctx;
  const { startedAt } = exchange.dispatcher === 'ERROR' ? new Clock() : exchange.keep(Clock);
  const lent = new LentContext(ctx);
  return new Promise((resolve, reject) => {
    const timer = setTimeout(giveUp, Math.max(1, startedAt + most - performance.now()));
    const handling = work(lent.ctx).finally(() => clearTimeout(timer));
    handling.then(resolve, reject);

    function giveUp(): void {
      if (ctx.headerSent) return;
      logTimeout(ctx, most);
      const refusal = new Refusal(503, 'The answer took too long. Try again later.');
      lent.takeBack(refusal, handling);
      reject(refusal);
    }
  });
}

function logTimeout(ctx: KernelContext, milliseconds: number): void {
  const { path, route, compiled } = ctx.exchange;
  const fields = { requestId: requestIdOf(ctx), method: ctx.method, path, route: route.id };
  const message = `The request timed out after ${describeDuration(milliseconds)}`;
  compiled.runtime.logger.warn(fields, message);
}
