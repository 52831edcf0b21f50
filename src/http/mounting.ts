import type { IncomingMessage } from 'node:http';
import type Koa from 'koa';

const mark = Symbol('mount point');
const outerRequests = new WeakMap<IncomingMessage, object>();

/**
 * `koa-mount` runs an application's middleware on the outer application's context, and routes are
 * no middleware. So this stands first in that list, and hands the request over.
 */
export function mountPoint(koa: Koa, contextPath: () => string): Koa.Middleware {
  async function foyer(ctx: Koa.Context, next: Koa.Next): Promise<void> {
    // A tracing tool may have wrapped this, so that `isMountPoint` does not know it.
    if (ctx.app === koa) return next() as Promise<void>;
    const mountPath = mountPathOf(ctx, contextPath());
    if (mountPath !== contextPath()) {
      throw new Error(
        `A Foyer application is mounted at "${mountPath}", but its contextPath is "${contextPath()}". ` +
          'Make the option contextPath the same, or pass requests to app.callback() yourself.',
      );
    }
    ctx.respond = false;
    outerRequests.set(ctx.req, ctx.request);
    ctx.req.url = mountPath + ctx.url.replace(/^\/?/, '/');
    await koa.callback()(ctx.req, ctx.res);
  }
  return Object.assign(foyer, { [mark]: true });
}

/** `koa-mount` tells only the innermost of nested prefixes. The first URL shows all of them. */
function mountPathOf(ctx: Koa.Context, contextPath: string): string {
  const innermost = String(ctx.mountPath ?? '').replace(/\/$/, '');
  const [sent = ''] = ctx.originalUrl.split('?');
  const trimmed = (path: string): string => path.replace(/\/$/, '');
  const isBelowContextPath = trimmed(sent) === trimmed(contextPath + ctx.path);
  return isBelowContextPath && contextPath.endsWith(innermost) ? contextPath : innermost;
}

export function isMountPoint(middleware: object): boolean {
  return mark in middleware;
}

/** What a body parser of the application around Foyer left. Express keeps it on `req` itself. */
export function parsedOutside(req: IncomingMessage & { body?: unknown }): object {
  return outerRequests.get(req) ?? { body: req.body };
}
