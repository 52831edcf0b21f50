import { holdsForEvents, isDisabled, type Control } from '../../model/controls.js';
import type { Call } from '../../model/handlers.js';
import type { FilterMapping } from '../../model/model.js';
import type { Lookup, Resolution } from '../../routing/resolution.js';
import { isSafe } from '../../security/cross-site.js';
import type { Approach } from '../../routing/control-lookup.js';
import { errorForwardsOf, forwardsOf, type PossibleForward } from './forwards.js';
import { filterNameOf, fromEffects, passageOf, unlessRefused } from './passage.js';
import type { Inspected, Passage } from './passage.js';
import { handlerTarget, targetOf, type Target } from './targets.js';

/** One request that reaches a target, and all that it has to pass. */
export interface Way {
  readonly request: Lookup;
  readonly target: Target;
  /** What the last path on the way resolves to. Absent where an extension calls a method. */
  readonly found?: Resolution;
  readonly controls: readonly Control[];
  /** The cross-site check, and the filters and extensions, which may be checking anything. */
  readonly checks: readonly string[];
  /** An extension sends the request elsewhere just before the target. */
  readonly isDiverted?: boolean;
}

/** The way so far. */
interface Trail extends Pick<Way, 'request' | 'controls' | 'checks'> {
  readonly spent: readonly object[];
  readonly forwards: number;
}

const maxForwards = 5;
const crossSiteCheck = 'the cross-site check';
/** All that one request can reach, as far as configuration tells. */
export function waysOf(inspected: Inspected, request: Lookup): Way[] {
  const start = trailFrom(request, firstChecksOf(request.method));
  return unlessRefused(() => [
    ...follow(inspected, request, 'client', start),
    ...(request.method === 'GET' ? eventWaysOf(inspected, request) : []),
  ]);
}

/** Anybody can cause an error, and the page for it is outside every URL guard. */
export function errorWaysOf(inspected: Inspected): Way[] {
  const everywhere = checksOf(passageOf(inspected, { method: 'GET', path: '/*' }));
  const start = trailFrom({ method: 'GET', path: '(an error)' }, everywhere);
  const forwards = errorForwardsOf(inspected.model);
  return forwards.flatMap((forward) => followForward(inspected, forward, 'GET', start));
}

export function firstChecksOf(method: string): string[] {
  return isSafe(method) ? [] : [crossSiteCheck];
}

function trailFrom(request: Lookup, checks: readonly string[]): Trail {
  return { request, controls: [], checks, spent: [], forwards: 0 };
}

function follow(inspected: Inspected, lookup: Lookup, approach: Approach, soFar: Trail): Way[] {
  const passage = passageOf(inspected, lookup, approach, soFar.spent);
  const { found, diversion } = passage;
  const { request } = soFar;
  const controls = [...soFar.controls, ...passage.controls];
  const checks = [...soFar.checks, ...checksOf(passage)];
  if (isDisabled(controls)) return [];

  const calls = fromEffects(passage, (effect) => effect.calls);
  const ways = waysToCalls(calls, { request, controls, checks });
  if (found.kind !== 'wrong-method') {
    ways.push({
      request,
      target: targetOf(found),
      found,
      controls,
      checks,
      isDiverted: !!diversion,
    });
  }

  const spent = [...soFar.spent, ...fromEffects(passage, ({ spends }) => spends)];
  for (const forward of forwardsOf(passage, inspected.model)) {
    const passed = forward.followsRefusal ? soFar.controls : controls;
    const trail = { ...soFar, controls: passed, checks, spent };
    ways.push(...followForward(inspected, forward, lookup.method, trail));
  }
  return ways;
}

function followForward(
  inspected: Inspected,
  to: PossibleForward,
  method: string,
  soFar: Trail,
): Way[] {
  if (soFar.forwards === maxForwards) return [];
  const { path, action, approach } = to;
  const lookup = { method: approach === 'error' ? 'GET' : method, path, action, isForward: true };
  const trail = { ...soFar, forwards: soFar.forwards + 1 };
  return unlessRefused(() => follow(inspected, lookup, approach, trail));
}

/** An event is a POST to an endpoint, which also asks for the guards of a GET of its page. */
function eventWaysOf(inspected: Inspected, request: Lookup): Way[] {
  if (inspected.extensions.size === 0) return [];
  const asGet = passageOf(inspected, request);
  const isFormTarget = asGet.found.kind === 'wrong-method';
  const page = isFormTarget ? passageOf(inspected, { ...request, method: 'POST' }) : asGet;
  if (!['route', 'view', 'file', 'router'].includes(page.found.kind)) return [];

  return fromEffects(page, ({ posts }) => posts).flatMap(({ path, calls }) => {
    const endpoint = passageOf(inspected, { method: 'POST', path });
    return waysToCalls(calls, {
      request: { ...request, method: 'POST' },
      controls: [
        ...inspected.controlsFor(page.found, 'GET', 'client').filter(holdsForEvents),
        ...endpoint.controls,
      ],
      checks: [crossSiteCheck, ...checksOf(endpoint)],
    });
  });
}

function waysToCalls(calls: readonly Call[], soFar: Omit<Way, 'target'>): Way[] {
  return calls
    .filter(({ controls }) => !isDisabled(controls))
    .map(({ handler, controls }) => ({
      ...soFar,
      target: handlerTarget(handler),
      controls: [...soFar.controls, ...controls],
    }));
}

function checksOf(passage: Passage): string[] {
  const names = passage.filters.map(describeFilter);
  return [...names, ...fromEffects(passage, ({ check }) => check)];
}

export function describeFilter(mapping: Pick<FilterMapping, 'filter'>): string {
  return `the filter ${filterNameOf(mapping)}`;
}
