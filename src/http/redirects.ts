import { encodeUrl } from '../packages.cjs';
import type { RequestContext } from './exchange.js';
import { isRead, methodOf, Redirect, settle } from './reply.js';
import { statusOf } from './koa-response.js';

const redirects = new Set([301, 302, 303, 307, 308]);

/** 302 after GET and 303 after other methods, so that the browser follows with a GET. */
function redirectFor(ctx: RequestContext, url: string, status?: number): Redirect {
  // A browser reads a backslash as a slash, which could turn a local path into another host.
  const location = encodeUrl(url).replaceAll('\\', '%5C');
  return new Redirect(location, status ?? (isRead(methodOf(ctx)) ? 302 : 303));
}

/** For a handler's own redirect, which keeps a status such as 301 that the handler has set. */
export function redirectAsAsked(ctx: RequestContext, url: string): Redirect {
  const status = statusOf(ctx.response);
  return redirectFor(ctx, url, redirects.has(status) ? status : undefined);
}

export function redirectTo(ctx: RequestContext, url: string): void {
  settle(ctx, redirectFor(ctx, url));
}

/** The path and query of the page that the request came from, if that is on this site. */
export function localReferrer(ctx: RequestContext): string | undefined {
  const referrer = ctx.get('Referer');
  const site = `${ctx.protocol}://${ctx.host}`;
  if (referrer === '' || !URL.canParse(referrer, site)) return undefined;
  const { host, protocol, pathname, search } = new URL(referrer, site);
  const isLocal = host === new URL(site).host && /^https?:$/.test(protocol);
  return isLocal && !pathname.startsWith('//') ? pathname + search : undefined;
}
