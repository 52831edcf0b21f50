import {
  describeControls,
  inOrderOfChecking,
  isDisabled,
  type Control,
} from '../../model/controls.js';
import type { Sourced } from '../../model/origin.js';
import { describePattern, type RoutePattern } from '../../model/patterns.js';
import type { Route } from '../../model/routes.js';
import { passageOf, type Inspected } from './passage.js';
import { methodsIn, samplesOf, samplesWithin } from '../../routing/samples.js';

/** One pattern of a route, for the methods that meet the same guards there. */
export interface Endpoint {
  readonly route: Route;
  readonly pattern: Sourced<RoutePattern>;
  /** Every method, where absent. */
  readonly methods: readonly string[] | undefined;
  /** The route's own, and those of the paths over it, in the order of checking. */
  readonly controls: readonly Control[];
}

/** In the order of their paths. */
export function endpointsOf(inspected: Inspected): Endpoint[] {
  const allMethods = methodsIn(inspected.model);
  const endpoints = inspected.model.routes.flatMap((route) =>
    route.patterns.flatMap((pattern): Endpoint[] => {
      const groups = new Map<string, Endpoint>();
      for (const method of route.methods?.value ?? allMethods) {
        const controls = controlsAt(inspected, route, pattern.value, method);
        const key = describeControls(controls).join();
        const methods = [...(groups.get(key)?.methods ?? []), method];
        groups.set(key, { route, pattern, methods, controls });
      }
      const [only, ...others] = groups.values();
      if (only && others.length === 0) return [{ ...only, methods: route.methods?.value }];
      return [...groups.values()];
    }),
  );
  return endpoints.sort((a, b) => pathOf(a).localeCompare(pathOf(b), 'en'));
}

export function pathOf({ route, pattern }: Endpoint): string {
  return describePattern(pattern.value) + (route.action ? `?action=${route.action.value}` : '');
}

function controlsAt(
  inspected: Inspected,
  route: Route,
  pattern: RoutePattern,
  method: string,
): readonly Control[] {
  if (isDisabled(route.controls)) return route.controls;
  const confined = (route.within ?? []).flatMap((area) => [
    ...samplesWithin(pattern, area),
    ...samplesOf(area),
  ]);
  for (const path of [...samplesOf(pattern), ...confined]) {
    const { found, controls } = passageOf(inspected, { method, path, action: route.action?.value });
    if (found.route === route) return controls;
  }
  return inOrderOfChecking(route.controls);
}
