// The redirects that `redirectOld` leaves behind.
import { redirectTo } from '../http/redirects.js';
import type { CompiledRoute, Lookups } from '../kernel/compiled-model.js';
import { describePattern } from '../model/patterns.js';
import { messageOf, type Problems } from '../model/problems.js';
import type { Route } from '../model/routes.js';
import { canonicalize, encodePath } from '../routing/canonical-path.js';
import type { Resolution } from '../routing/resolution.js';
import { RouteUrls } from '../routing/route-urls.js';
import { samplesOf } from '../routing/samples.js';
import { unnamedRest } from '../routing/path-syntax.js';

/**
 * Below the context path. A parameter that the new path lacks goes into the query. Throws if the
 * old path gives no value for one that it needs.
 */
function newUrlOf(urls: RouteUrls, routes: readonly Route[], found: Resolution): URL {
  const { [unnamedRest]: unnamed, ...params } = found.kind === 'route' ? found.params : {};
  const rest = found.pathInfo?.slice(1) ?? unnamed;
  const url = new URL(`http://foyer${urls.build(routes, { ...params, [unnamedRest]: rest })}`);
  url.searchParams.delete(unnamedRest);
  if (rest && routes[0]?.patterns[0]?.value.kind === 'prefix') {
    url.pathname = `${url.pathname.replace(/\/$/, '')}/${encodePath(rest)}`;
  }
  return url;
}

export function compileOldPath(target: Route): CompiledRoute['run'] {
  const routes = [target];
  const urls = new RouteUrls(routes);
  return (ctx) => {
    const { pathname, searchParams } = newUrlOf(urls, routes, ctx.exchange.found as Resolution);
    if (ctx.query.action !== undefined) searchParams.delete('action');
    const query = [String(searchParams), ctx.querystring].filter(Boolean).join('&');
    redirectTo(ctx, ctx.contextPath + pathname + (query && `?${query}`));
    ctx.status = 308;
    // A browser that remembered it would loop once the move is undone.
    ctx.set('Cache-Control', 'no-store');
  };
}

/** Follows a sample of each old path. */
export function checkOldPaths({ model, resolver }: Lookups, problems: Problems): void {
  for (const redirect of model.routes) {
    const { movedTo, patterns, methods, action, origin } = redirect;
    const pattern = patterns[0]?.value;
    if (!movedTo || !pattern) continue;
    const from = describePattern(pattern);
    const lookup = { method: methods?.value[0] ?? 'GET', action: action?.value };
    for (const path of samplesOf(pattern)) {
      const found = resolver.resolve({ ...lookup, path });
      if (found.route !== redirect) continue;
      try {
        const to = canonicalize(newUrlOf(new RouteUrls([movedTo]), [movedTo], found).pathname).path;
        if (!resolver.resolve({ ...lookup, path: to }).route?.movedTo) continue;
        const message = `The redirect from ${from} leads to ${to}, which is an old path too, so it would loop. Choose another new path, or remove redirectOld.`;
        problems.add('circular-url', origin, message);
      } catch (error) {
        const cause = messageOf(error).replace('urlFor: ', '');
        const message = `${from} cannot redirect: ${cause} Give both paths the same parameters, or remove redirectOld.`;
        problems.add('bad-path', origin, message);
      }
    }
  }
}
