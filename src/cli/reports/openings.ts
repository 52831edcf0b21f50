import { describeGuard, isDisabled, type Guard } from '../../model/guards.js';
import { describePattern } from '../../model/patterns.js';
import type { Route } from '../../model/routes.js';
import type { Lookup } from '../../routing/resolution.js';
import { describeGuards } from './endpoints.js';
import type { Deployed } from './passage.js';
import { probe } from './probes.js';
import { samplesOf } from './samples.js';
import { errorWaysOf, routeTarget, type Way } from './ways.js';

/** A request that gets further than it did. */
export interface Opening {
  readonly target: string;
  readonly methods: string[];
  /** An example, below the context path. */
  readonly path: string;
  readonly reason: string;
}

/** Everything that somebody could not reach before, and can after. */
export function findOpenings(before: Deployed, after: Deployed): Opening[] {
  const [oldProbes = [], newProbes = []] = probe([before, after]);
  const oldWays = groupBy([...oldProbes, ...otherWaysOf(before)], subjectsOf);
  const disabled = before.model.routes.filter((route) => isDisabled(route.guards));
  const live = new Set(
    before.model.routes.filter((route) => !disabled.includes(route)).map(({ id }) => id),
  );

  function reasonFor(way: Way): string | undefined {
    if (way.guards.some(({ kind }) => kind === 'denied')) return undefined;
    const earlier = subjectsOf(way).flatMap((subject) => oldWays.get(subject) ?? []);
    const wasDisabled = (route: Route): boolean =>
      (route.id === way.found?.route?.id && !live.has(route.id)) ||
      (earlier.length === 0 && routeTarget(route).key === way.target.key);
    return disabled.some(wasDisabled) ? 'was disabled, and answers now' : compare(way, earlier);
  }

  // One example stands for all the paths that are opened in the same way.
  const openings = new Map<string, Opening>();
  for (const way of [...newProbes, ...otherWaysOf(after)]) {
    const reason = reasonFor(way);
    if (reason === undefined) continue;
    const { method } = way.request;
    const path = pathOf(way.request);
    const key = `${subjectsOf(way).join()} ${reason.replace(/ \(as at .*\)/, '')}`;
    const opening = openings.get(key) ?? { target: way.target.name, methods: [], path, reason };
    if (opening.path === path && !opening.methods.includes(method)) opening.methods.push(method);
    openings.set(key, opening);
  }
  return [...openings.values()];
}

function otherWaysOf(deployment: Deployed): Way[] {
  return [...errorWaysOf(deployment), ...unsampledWays(deployment)];
}

/** A route stays the same route when it is given another handler. */
function subjectsOf({ target, found }: Way): string[] {
  return [...new Set([target.key, ...(found?.kind === 'route' ? [`id ${found.route.id}`] : [])])];
}

/** Why the way lets in more than the earlier ways that are most like it, if it does. */
function compare(way: Way, earlier: readonly Way[]): string | undefined {
  const { method } = way.request;
  const likenesses: ((other: Way) => boolean)[] = [
    (other) => other.request === way.request,
    (other) => valuesOf(other) === valuesOf(way),
    (other) => other.request.method === method,
  ];
  const closest = likenesses.reduce(
    (ways, isAlike) => (ways.some(isAlike) ? ways.filter(isAlike) : ways),
    earlier,
  );
  const losses = closest.map((other) => ({ other, lost: lostBetween(other, way) }));
  const [least] = losses.sort((a, b) => a.lost.length - b.lost.length);
  if (!least || least.lost.length === 0) return undefined;

  const remaining = describeGuards(way.guards).join(', ');
  const oldPath = pathOf(least.other.request);
  const where = oldPath === pathOf(way.request) ? '' : ` (as at ${oldPath})`;
  const now = remaining === '' ? '' : `; now behind ${remaining}`;
  return `no longer behind ${least.lost.join(', ')}${where}${now}`;
}

function lostBetween(old: Way, way: Way): string[] {
  const guards = old.guards.filter((guard) => !way.guards.some((kept) => implies(kept, guard)));
  const checks = old.checks.filter((check) => !way.checks.includes(check));
  const isSafe = ({ request }: Way): boolean => ['GET', 'HEAD', 'OPTIONS'].includes(request.method);
  const isNowSafe = isSafe(way) && !isSafe(old) && !way.isIndirect && !old.isIndirect;
  const crossSite = isNowSafe ? ['the cross-site check'] : [];
  return [...new Set([...guards.map(describeLostGuard), ...checks, ...crossSite])];
}

function describeLostGuard(guard: Guard): string {
  if (guard.kind === 'denied') return 'a constraint that admits nobody';
  return guard.kind === 'roles' && guard.roles.length === 0 ? 'a login' : describeGuard(guard);
}

/** Whether everyone who passes the one guard passes the other too. */
function implies(one: Guard, other: Guard): boolean {
  if (one.kind !== 'roles' || other.kind !== 'roles') return one.kind === other.kind;
  if (other.roles.length === 0) return true;
  return one.roles.length > 0 && one.roles.every((role) => other.roles.includes(role));
}

/** With no sample path, a regular expression's URL guards are unknown, and so must not change. */
function unsampledWays({ model }: Deployed): Way[] {
  return model.routes.flatMap((route) =>
    route.patterns
      .filter(({ value }) => !isDisabled(route.guards) && samplesOf(value).length === 0)
      .flatMap(({ value }) => {
        const path = describePattern(value);
        const checks = [`whatever guards the paths of ${path}`];
        const way = { target: routeTarget(route), guards: route.guards, checks };
        return (route.methods?.value ?? ['GET']).map((method) => ({
          ...way,
          request: { method, path },
        }));
      }),
  );
}

function valuesOf({ found }: Way): string {
  return JSON.stringify(
    found?.kind === 'route' && [Object.entries(found.params).sort(), found.pathInfo],
  );
}

function pathOf({ path, action }: Lookup): string {
  return action === undefined ? path : `${path}?action=${action}`;
}

function groupBy<T>(items: readonly T[], keysOf: (item: T) => string[]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      if (!groups.get(key)?.push(item)) groups.set(key, [item]);
    }
  }
  return groups;
}
