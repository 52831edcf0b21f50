import { addTo } from '../../model/groups.js';
import { admitsNobody, isDisabled } from '../../model/controls.js';
import { describePattern } from '../../model/patterns.js';
import type { Route } from '../../model/routes.js';
import { compare, urlOf } from './comparison.js';
import type { Inspected } from './passage.js';
import { probe } from './sample-requests.js';
import { swappedGuards } from './swapped-guards.js';
import { routeTarget } from './targets.js';
import { errorWaysOf, firstChecksOf, type Way } from './ways.js';

/** A request that gets further than it did. */
export interface Opening {
  readonly target: string;
  readonly methods: string[];
  /** An example, below the context path. */
  readonly path: string;
  readonly reason: string;
}

/** Everything that somebody could not reach before, and can after. */
export function findOpenings(before: Inspected, after: Inspected): Opening[] {
  const [oldProbes = [], newProbes = []] = probe([before, after]);
  const oldWays = [...oldProbes, ...otherWaysOf(before, oldProbes)];
  const byTarget = groupBy(oldWays, ({ target }) => target.key);
  const byRoute = groupBy(oldWays, routeIdOf);
  const byRequest = groupBy(oldWays, ({ found, request }) => found && request);
  const swappedGuardOf = swappedGuards(before, after);

  /** The ways to what stood in the target's place: the route's old handler, or what hid a file. */
  function predecessorsOf(way: Way, earlier: readonly Way[]): readonly Way[] {
    const isUncovered = earlier.length === 0 && asksForFileOrPage(way);
    const ways = (isUncovered ? byRequest.get(way.request) : byRoute.get(routeIdOf(way))) ?? [];
    return ways.some(({ target }) => target.key === way.target.key) ? [] : ways;
  }

  function reasonFor(way: Way): string | undefined {
    if (way.isDiverted || admitsNobody(way.controls)) return undefined;
    const earlier = byTarget.get(way.target.key) ?? [];
    if (wasDisabled(way, earlier, before.model.routes)) return 'was disabled, and answers now';
    const loss = compare(way, earlier) ?? compare(way, predecessorsOf(way, earlier));
    return loss ?? swappedGuardOf(way);
  }

  // One example stands for all the paths that are opened in the same way.
  const openings = new Map<string, Opening>();
  for (const way of [...newProbes, ...otherWaysOf(after, newProbes)]) {
    const reason = reasonFor(way);
    if (reason === undefined) continue;
    const path = urlOf(way.request);
    const key = `${way.target.key} ${routeIdOf(way)} ${reason.replace(/ \(as at .*\)/, '')}`;
    const opening = openings.get(key) ?? { target: way.target.name, methods: [], path, reason };
    if (opening.path === path) addMethod(opening.methods, way.request.method);
    openings.set(key, opening);
  }
  return [...openings.values()];
}

function asksForFileOrPage({ found, request }: Way): boolean {
  const isResource = found?.kind === 'file' || found?.kind === 'view';
  return isResource && found.spellings.includes(request.path);
}

function addMethod(methods: string[], method: string): void {
  const goesWithoutSaying = method === 'HEAD' && methods.includes('GET');
  if (!methods.includes(method) && !goesWithoutSaying) methods.push(method);
}

function wasDisabled(way: Way, earlier: readonly Way[], oldRoutes: readonly Route[]): boolean {
  const isOff = (route: Route): boolean => isDisabled(route.controls);
  const namesakes = oldRoutes.filter(({ id }) => id === routeIdOf(way));
  if (namesakes.length > 0 && namesakes.every(isOff)) return true;
  const toTarget = (route: Route): boolean => routeTarget(route).key === way.target.key;
  return earlier.length === 0 && oldRoutes.filter(isOff).some(toTarget);
}

function otherWaysOf(inspected: Inspected, probes: readonly Way[]): Way[] {
  return [...errorWaysOf(inspected), ...unsampledWays(inspected, probes)];
}

function routeIdOf({ found }: Way): string | undefined {
  return found?.kind === 'route' ? found.route.id : undefined;
}

/** Where no sample reaches a regular expression's route, it may be outside every URL guard. */
function unsampledWays({ model }: Inspected, probes: readonly Way[]): Way[] {
  const reached = new Set(probes.map(({ found }) => found?.route));
  const unreached = model.routes.filter((one) => !reached.has(one) && !isDisabled(one.controls));
  return unreached.flatMap((route) => {
    const regexes = route.patterns.filter(({ value }) => value.kind === 'regex');
    return regexes.flatMap(({ value }) => unsampledWaysTo(route, describePattern(value)));
  });
}

function unsampledWaysTo(route: Route, path: string): Way[] {
  return (route.methods?.value ?? ['GET']).map((method) => ({
    request: { method, path },
    target: routeTarget(route),
    controls: route.controls,
    checks: [...firstChecksOf(method), `whatever guards the paths of ${path}`],
  }));
}

/** Leaves out the ways that have no key. */
function groupBy<K>(ways: readonly Way[], keyOf: (way: Way) => K): Map<K, Way[]> {
  const groups = new Map<K, Way[]>();
  for (const way of ways) {
    const key = keyOf(way);
    if (key !== undefined) addTo(groups, key, way);
  }
  return groups;
}
