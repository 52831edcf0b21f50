import { randomUUID } from 'node:crypto';
import type { RequestContext } from './exchange.js';

/** Nothing in it can begin a header or a line of the log. */
const plainId = /^[\w.-]{1,64}$/;

function isPlainId(value: unknown): value is string {
  return typeof value === 'string' && plainId.test(value);
}

/** The id for logs, headers and pages: what middleware put in `ctx.id`, if that is fit for them. */
export function requestIdOf(ctx: RequestContext): string {
  if (Object.hasOwn(ctx, 'id') && isPlainId(ctx.id)) return ctx.id;
  return (ctx.exchange.id ??= idFromProxy(ctx) ?? randomUUID());
}

function idFromProxy({ app, req }: RequestContext): string | undefined {
  const id = req.headers['x-request-id'];
  return app.proxy && isPlainId(id) ? id : undefined;
}

export function sendRequestId(ctx: RequestContext): void {
  if (!ctx.res.hasHeader('x-request-id')) ctx.res.setHeader('X-Request-Id', requestIdOf(ctx));
}
