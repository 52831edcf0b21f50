import { encodeUrl } from '../packages.cjs';
import type { RequestContext } from './exchange.js';
import { isRead } from './reply.js';

const redirects = new Set([301, 302, 303, 307, 308]);

/** For a handler's own redirect, which keeps a status such as 301 that the handler has set. */
export function redirectAsAsked(ctx: RequestContext, url: string): void {
  const { status } = ctx;
  redirectTo(ctx, url);
  if (redirects.has(status)) ctx.status = status;
}

/** 302 after GET and 303 after other methods, so that the browser follows with a GET. */
export function redirectTo(ctx: RequestContext, url: string): void {
  ctx.status = isRead(ctx.method) ? 302 : 303;
  // A browser reads a backslash as a slash, which could turn a local path into another host.
  ctx.set('Location', encodeUrl(url).replaceAll('\\', '%5C'));
  ctx.body = '';
  ctx.remove('Content-Type');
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
