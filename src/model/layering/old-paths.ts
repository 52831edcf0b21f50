import { isDisabled } from '../controls.js';
import { addTo } from '../groups.js';
import { placeOf, type Origin } from '../origin.js';
import { describePattern, type RoutePattern } from '../patterns.js';
import type { Problems } from '../problems.js';
import { newRoute, type Route } from '../routes.js';

/** Where a route was before a `ref` with `redirectOld` moved it. */
export interface OldPlace extends Pick<Route, 'patterns' | 'within' | 'methods' | 'action'> {
  readonly origin: Origin;
}

/** The routes that redirect from old paths to where their routes are in the end. */
export function redirectsFrom(
  moved: ReadonlyMap<Route, readonly OldPlace[]>,
  routes: readonly Route[],
  problems: Problems,
): Route[] {
  const byShape = new Map<string, Route[]>();
  for (const route of routes.filter(({ controls }) => !isDisabled(controls))) {
    for (const { value } of route.patterns) addTo(byShape, shapeOf(value), route);
  }

  const redirects: Route[] = [];
  for (const [route, places] of moved) {
    if (isDisabled(route.controls)) continue;
    for (const place of places) {
      for (const { value } of place.patterns) {
        const holder = byShape.get(shapeOf(value))?.find((other) => overlap(other, place));
        if (holder) {
          reportTaken(value, place, route, holder, problems);
          continue;
        }
        const id = `${route.id} (old path)`;
        const patterns = [{ value, origin: place.origin }];
        const redirect = newRoute({
          ...place,
          id,
          source: 'built-in',
          builtIn: 'old-path',
          patterns,
          movedTo: route,
        });
        addTo(byShape, shapeOf(value), redirect);
        redirects.push(redirect);
      }
    }
  }
  return redirects;
}

function reportTaken(
  pattern: RoutePattern,
  { origin }: OldPlace,
  route: Route,
  holder: Route,
  problems: Problems,
): void {
  const path = describePattern(pattern);
  const movedAt = holder.patterns[0]?.origin ?? holder.origin;
  if ((holder.movedTo ?? holder).id !== route.id) {
    const message = `The old path ${path} of "${route.id}" now belongs to "${holder.id}" (${placeOf(movedAt)}), so it cannot redirect. Remove redirectOld, or move that route.`;
    problems.add('route-conflict', origin, message);
  } else if (holder === route && movedAt.file === origin.file) {
    // A later file may well move the route back.
    const message = `"${route.id}" stays at ${path}, so a redirect from there would loop. Give it another path, or remove redirectOld.`;
    problems.add('circular-url', origin, message);
  }
}

function shapeOf(pattern: RoutePattern): string {
  const shape = describePattern(pattern).replace(/([:*])\w+/g, '$1');
  return shape.replace(/(?<=.)\/$/, '');
}

function overlap(route: Route, place: OldPlace): boolean {
  if (route.action?.value !== place.action?.value) return false;
  const [own, other] = [route.methods?.value, place.methods?.value];
  return !own || !other || own.some((method) => other.includes(method));
}
