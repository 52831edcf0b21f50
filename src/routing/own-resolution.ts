import type { Route } from '../model/routes.js';
import { canonicalize } from './canonical-path.js';
import type { Resolution } from './resolution.js';
import type { Resolver } from './resolver.js';
import { RouteUrls } from './route-urls.js';

/** `otherPath` stands in for a route that matches by pattern, and so has no URL of its own. */
type Finder = (resolver: Resolver, params: Record<string, string>, otherPath: string) => Resolution;

/** Finds a route as a GET of its own URL would, so that the guards of that URL apply. */
export function compileFinder(route: Route): Finder {
  const routes = [route];
  const urls = new RouteUrls(routes);
  const hasUrl = route.patterns.some(({ value }) => !['regex', 'extension'].includes(value.kind));
  return (resolver, params, otherPath) => {
    const path = hasUrl ? canonicalize(urls.build(routes, params)).path : otherPath;
    const lookup = { method: 'GET', path, action: route.action?.value };
    return { ...resolver.resolve(lookup), kind: 'route', route, params };
  };
}
