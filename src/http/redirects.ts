import { encodeUrl } from '../packages.cjs';
import type { RequestContext } from './exchange.js';
import { isRead } from './reply.js';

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
