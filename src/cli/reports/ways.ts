import { actionsBelow, groupPlaceholder, type DispatchRule } from '../../model/dispatch-rules.js';
import { isDisabled, type Guard } from '../../model/guards.js';
import type { Call, Handler } from '../../model/handlers.js';
import type { Model } from '../../model/model.js';
import { callsOf } from '../../model/pages.js';
import { isLocalUrl, type Destination, type Route } from '../../model/routes.js';
import { canonicalize } from '../../routing/canonical-path.js';
import type { Lookup, Resolution } from '../../routing/resolution.js';
import type { Approach } from '../../security/url-guards.js';
import { filterNameOf, passageOf, type Deployed, type Passage } from './passage.js';

/** Something that can be reached: a handler, a view, or whatever lies at a path. */
export interface Target {
  /** The same in two deployments of one program. */
  readonly key: string;
  readonly name: string;
}

/** One request that reaches a target, and all that it has to pass. */
export interface Way {
  readonly request: Lookup;
  readonly target: Target;
  /** The route that leads there at last, and the values that it takes from the path. */
  readonly found?: Resolution;
  readonly guards: readonly Guard[];
  /** Filters and dispatch rules, any of which may be checking something. */
  readonly checks: readonly string[];
  /** It goes through a forward, a dispatch rule or a page. */
  readonly isIndirect?: boolean;
}

type Step = Lookup & { readonly approach: Approach };
type Trail = Pick<Way, 'request' | 'guards' | 'checks'>;

const maxForwards = 5;
const errorOutcomes = ['error', 'validationError', 'authenticationError', 'notSecureError'];
const classNumbers = new WeakMap<object, number>();
let classCount = 0;

export function handlerTarget({ type, method, name }: Handler): Target {
  if (!classNumbers.has(type)) classNumbers.set(type, classCount++);
  return { key: `handler ${classNumbers.get(type)}.${method}`, name };
}

export function routeTarget(route: Route): Target {
  return route.handler ? handlerTarget(route.handler) : { key: `id ${route.id}`, name: route.id };
}

/** All that one request can reach, as far as configuration tells. */
export function waysOf(deployment: Deployed, request: Lookup): Way[] {
  return follow(
    deployment,
    { ...request, approach: 'client' },
    { request, guards: [], checks: [] },
  );
}

/** Anybody can cause an error, and the page for it is outside every URL guard. */
export function errorWaysOf(deployment: Deployed): Way[] {
  const { errorPages, urls } = deployment.model;
  const start = { request: { method: 'GET', path: '(an error)' }, guards: [], checks: [] };
  const steps = [
    ...errorPages.flatMap(({ location }) => stepTo(location, 'error')),
    ...errorOutcomes.flatMap((key) => forwardTo(urls.get(key), 'error')),
  ];
  return steps.flatMap((step) => follow(deployment, { ...step, method: 'GET' }, start, 1));
}

function follow(deployment: Deployed, step: Step, soFar: Trail, depth = 0): Way[] {
  const passage = passageOf(deployment, step, step.approach);
  const { found } = passage;
  const trail = {
    request: soFar.request,
    guards: [...soFar.guards, ...passage.guards],
    checks: [...soFar.checks, ...checksOf(passage)],
  };
  if (isDisabled(trail.guards)) return [];

  const ways: Way[] = callsAt(passage, step)
    .filter(({ guards }) => !isDisabled(guards))
    .map(({ handler, guards }) => ({
      ...trail,
      target: handlerTarget(handler),
      guards: [...trail.guards, ...guards],
      isIndirect: true,
    }));
  if (found.kind !== 'wrong-method') {
    ways.push({ ...trail, target: targetOf(found), found, isIndirect: depth > 0 });
  }
  for (const next of depth < maxForwards ? forwardsOf(passage, deployment.model) : []) {
    const method = next.approach === 'error' ? 'GET' : step.method;
    ways.push(...follow(deployment, { ...next, method }, trail, depth + 1));
  }
  return ways;
}

/** A page's events pass the guards of a GET of that page. */
function callsAt({ dispatchRule, pageRules }: Passage, { method, isForward }: Step): Call[] {
  const actions = dispatchRule ? actionsBelow(dispatchRule.action) : [];
  return [
    ...actions.flatMap((action) => (action.kind === 'call' ? action.call : [])),
    ...(method === 'GET' && !isForward ? pageRules.flatMap(callsOf) : []),
  ];
}

function targetOf(found: Resolution): Target {
  if (found.kind === 'route') return routeTarget(found.route);
  if (found.kind === 'view') return { key: `view ${found.view}`, name: `the view ${found.view}` };
  const name = `${found.kind === 'file' ? 'the file' : 'whatever is at'} ${found.servletPath}`;
  return { key: `path ${found.servletPath}`, name };
}

function checksOf({ filters, dispatchRule }: Passage): string[] {
  const names = filters.map((mapping) => `the filter ${filterNameOf(mapping)}`);
  return dispatchRule ? [...names, describeRule(dispatchRule)] : names;
}

function describeRule({ action, pattern }: DispatchRule): string {
  if (action.kind === 'call') return `the dispatch rule that calls ${action.call.handler.name}`;
  return `the dispatch rule ${pattern.source}`;
}

function forwardsOf({ found, dispatchRule }: Passage, { urls }: Model): Omit<Step, 'method'>[] {
  const route = found.kind === 'route' ? found.route : undefined;
  const goesHome = route && !route.handler && !route.builtIn && !route.outcomes.has('success');
  const actions = dispatchRule ? actionsBelow(dispatchRule.action) : [];
  return [
    ...[...(route?.outcomes ?? [])].flatMap(([key, destination]) =>
      forwardTo(destination, errorOutcomes.includes(key) ? 'error' : 'forward'),
    ),
    ...(goesHome ? forwardTo(urls.get('home'), 'forward') : []),
    ...actions.flatMap((action) =>
      action.kind === 'response' && !action.redirect ? stepTo(action.url, 'client') : [],
    ),
  ];
}

function forwardTo(to: Destination | undefined, approach: Approach): Omit<Step, 'method'>[] {
  return to && to.how !== 'redirect' && !to.protocol ? stepTo(to.url, approach) : [];
}

function stepTo(url: string, approach: Approach): Omit<Step, 'method'>[] {
  if (!isLocalUrl(url)) return [];
  const target = url.replace('#{contextPath}', '').replace(groupPlaceholder, '*');
  try {
    const { path, search } = canonicalize(target.startsWith('/') ? target : `/${target}`);
    const action = new URLSearchParams(search).get('action') || undefined;
    return [{ path, action, approach, isForward: true }];
  } catch {
    // The server refuses such a forward, so it leads nowhere.
    return [];
  }
}
