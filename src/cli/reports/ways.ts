import { actionsBelow, type DispatchRule } from '../../extensions/dispatch-rules/model.js';
import { isDisabled, type Guard } from '../../model/controls.js';
import type { Call } from '../../model/handlers.js';
import { callsOf } from '../../extensions/page-injection/model.js';
import { eventsPathOf } from '../../model/settings.js';
import type { Lookup, Resolution } from '../../routing/resolution.js';
import { isSafe } from '../../security/cross-site.js';
import type { Approach } from '../../routing/control-lookup.js';
import { errorForwardsOf, forwardsOf, type Forward } from './forwards.js';
import { filterNameOf, passageOf, unlessRefused } from './passage.js';
import type { Inspected, Passage } from './passage.js';
import { handlerTarget, targetOf, type Target } from './targets.js';

/** One request that reaches a target, and all that it has to pass. */
export interface Way {
  readonly request: Lookup;
  readonly target: Target;
  /** What the last path on the way resolves to. Absent where a rule or a page calls a method. */
  readonly found?: Resolution;
  readonly guards: readonly Guard[];
  /** The cross-site check, and the filters and dispatch rules, which may be checking anything. */
  readonly checks: readonly string[];
  /** A dispatch rule sends the request elsewhere just before the target. */
  readonly isDiverted?: boolean;
}

/** The way so far. */
interface Trail extends Pick<Way, 'request' | 'guards' | 'checks'> {
  readonly spentRules: readonly DispatchRule[];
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
  return { request, guards: [], checks, spentRules: [], forwards: 0 };
}

function follow(inspected: Inspected, lookup: Lookup, approach: Approach, soFar: Trail): Way[] {
  const passage = passageOf(inspected, lookup, approach, soFar.spentRules);
  const { found, dispatchRule, diversion } = passage;
  const { request } = soFar;
  const guards = [...soFar.guards, ...passage.guards];
  const checks = [...soFar.checks, ...checksOf(passage)];
  if (isDisabled(guards)) return [];

  const actions = dispatchRule ? actionsBelow(dispatchRule.action) : [];
  const calls = actions.flatMap((action) => (action.kind === 'call' ? action.call : []));
  const ways = waysToCalls(calls, { request, guards, checks });
  if (found.kind !== 'wrong-method') {
    ways.push({ request, target: targetOf(found), found, guards, checks, isDiverted: !!diversion });
  }

  const spentRules = dispatchRule ? [...soFar.spentRules, dispatchRule] : soFar.spentRules;
  for (const forward of forwardsOf(passage, inspected.model)) {
    const passed = forward.followsRefusal ? soFar.guards : guards;
    const trail = { ...soFar, guards: passed, checks, spentRules };
    ways.push(...followForward(inspected, forward, lookup.method, trail));
  }
  return ways;
}

function followForward(inspected: Inspected, to: Forward, method: string, soFar: Trail): Way[] {
  if (soFar.forwards === maxForwards) return [];
  const { path, action, approach } = to;
  const lookup = { method: approach === 'error' ? 'GET' : method, path, action, isForward: true };
  const trail = { ...soFar, forwards: soFar.forwards + 1 };
  return unlessRefused(() => follow(inspected, lookup, approach, trail));
}

/** An event is a POST to the one endpoint, which also asks for the guards of a GET of its page. */
function eventWaysOf(inspected: Inspected, request: Lookup): Way[] {
  if (inspected.model.pageRules.length === 0) return [];
  const asGet = passageOf(inspected, request);
  const isFormTarget = asGet.found.kind === 'wrong-method';
  const page = isFormTarget ? passageOf(inspected, { ...request, method: 'POST' }) : asGet;
  if (!['route', 'view', 'file', 'router'].includes(page.found.kind)) return [];

  const path = eventsPathOf(inspected.model.settings);
  const endpoint = passageOf(inspected, { method: 'POST', path });
  return waysToCalls(page.pageRules.flatMap(callsOf), {
    request: { ...request, method: 'POST' },
    guards: [...inspected.guardsFor(page.found, 'GET', 'client'), ...endpoint.guards],
    checks: [crossSiteCheck, ...checksOf(endpoint)],
  });
}

function waysToCalls(calls: readonly Call[], soFar: Omit<Way, 'target'>): Way[] {
  return calls
    .filter(({ guards }) => !isDisabled(guards))
    .map(({ handler, guards }) => ({
      ...soFar,
      target: handlerTarget(handler),
      guards: [...soFar.guards, ...guards],
    }));
}

function checksOf({ filters, dispatchRule }: Passage): string[] {
  const names = filters.map((mapping) => `the filter ${filterNameOf(mapping)}`);
  return dispatchRule ? [...names, describeRule(dispatchRule)] : names;
}

function describeRule({ action, pattern }: DispatchRule): string {
  if (action.kind === 'call') return `the dispatch rule that calls ${action.call.handler.name}`;
  return `the dispatch rule ${pattern.source}`;
}
