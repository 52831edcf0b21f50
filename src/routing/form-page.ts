import type { RequestContext } from '../http/exchange.js';
import { localReferrer } from '../http/redirects.js';
import { belowContext, canonicalize, withoutQuery } from './canonical-path.js';
import type { ProxyPrefix } from './proxy-prefix.js';
import { actionIn } from './resolution.js';
import type { Resolver } from './resolver.js';

/** The page whose form was sent, if it is one of this application that is worth opening again. */
export function formPageOf(
  ctx: RequestContext,
  { resolver, proxyPrefix }: { resolver: Resolver; proxyPrefix: ProxyPrefix | undefined },
  loginUrl: string | undefined,
): string | undefined {
  const page = localReferrer(ctx);
  if (page === undefined) return undefined;
  try {
    const { path: whole, search } = canonicalize(page);
    const path = belowContext(whole, decodeURI(ctx.contextPath));
    if (path === undefined || path === withoutQuery(loginUrl ?? '?')) return undefined;
    // A form that was shown again with its errors has the address of the POST.
    const found = resolver.resolve({ method: 'GET', path: path || '/', action: actionIn(search) });
    if (found.kind === 'wrong-method') return undefined;
    return proxyPrefix ? proxyPrefix.remove(page) : page;
  } catch {
    return undefined;
  }
}
