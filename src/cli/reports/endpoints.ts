import { describeGuard, isDisabled, type Guard } from '../../model/controls.js';
import type { Sourced } from '../../model/origin.js';
import { describePattern, type RoutePattern } from '../../model/patterns.js';
import type { Route } from '../../model/routes.js';
import { passageOf, type Inspected } from './passage.js';
import { methodsIn, samplesOf, samplesWithin } from './samples.js';

/** One pattern of a route, for the methods that meet the same guards there. */
export interface Endpoint {
  readonly route: Route;
  readonly pattern: Sourced<RoutePattern>;
  /** Every method, where absent. */
  readonly methods: readonly string[] | undefined;
  /** The route's own, and the URL guards and constraints over it. */
  readonly guards: readonly Guard[];
}

/** In the order of their paths. */
export function endpointsOf(inspected: Inspected): Endpoint[] {
  const allMethods = methodsIn(inspected.model);
  const endpoints = inspected.model.routes.flatMap((route) =>
    route.patterns.flatMap((pattern): Endpoint[] => {
      const groups = new Map<string, Endpoint>();
      for (const method of route.methods?.value ?? allMethods) {
        const guards = guardsAt(inspected, route, pattern.value, method);
        const key = describeGuards(guards).join();
        const methods = [...(groups.get(key)?.methods ?? []), method];
        groups.set(key, { route, pattern, methods, guards });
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

/** Each demand once. */
export function describeGuards(guards: readonly Guard[]): string[] {
  if (isDisabled(guards)) return ['disabled'];
  return [...new Set(inOrderOfChecking(guards).map(describeGuard))];
}

export function inOrderOfChecking(guards: readonly Guard[]): Guard[] {
  return [...new Set([...guards.filter(({ kind }) => kind === 'secure'), ...guards])];
}

function guardsAt(
  inspected: Inspected,
  route: Route,
  pattern: RoutePattern,
  method: string,
): readonly Guard[] {
  if (isDisabled(route.guards)) return route.guards;
  const confined = (route.within ?? []).flatMap((area) => [
    ...samplesWithin(pattern, area),
    ...samplesOf(area),
  ]);
  for (const path of [...samplesOf(pattern), ...confined]) {
    const { found, guards } = passageOf(inspected, { method, path, action: route.action?.value });
    if (found.route === route) return guards;
  }
  return route.guards;
}
