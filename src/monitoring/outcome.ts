import type { ServerResponse } from 'node:http';
import type { KernelContext } from '../kernel/compiled-model.js';
import { describePattern } from '../model/patterns.js';

/** The client's path, less the query and any `;jsessionid`, where secrets would be. */
export function pathOf({ exchange, originalUrl }: KernelContext): string {
  const url = exchange.clientUrl || originalUrl;
  const end = url.search(/[?;#]/);
  return end < 0 ? url : url.slice(0, end);
}

/** For a response that has closed. 499 is nginx's word for a client that left before the answer. */
export function sentStatusOf(res: ServerResponse): number {
  return res.headersSent ? res.statusCode : 499;
}

/** Such as `/products/:id`. It comes from the application, so a client cannot make new ones. */
export function templateOf(ctx: KernelContext): string | undefined {
  const pattern = patternOf(ctx);
  const { mountPath } = ctx.exchange.compiled.links;
  return pattern && mountPath + (pattern.startsWith('/') ? pattern : `/${pattern}`);
}

function patternOf(ctx: KernelContext): string | undefined {
  const found = ctx.exchange.destination;
  switch (found?.kind) {
    case 'route': {
      const pattern = found.pattern ?? found.route.patterns[0]?.value;
      return !pattern || pattern.kind === 'default' ? '/*' : describePattern(pattern);
    }
    case 'view':
      return found.servletPath;
    case 'file':
      return '/*';
    case 'router':
      return (ctx as { _matchedRoute?: string | RegExp })._matchedRoute?.toString();
    default:
      return undefined;
  }
}
