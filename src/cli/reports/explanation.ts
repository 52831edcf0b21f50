import { Refusal } from '../../http/errors.js';
import { isRead } from '../../http/reply.js';
import type { DispatchRule } from '../../extensions/dispatch-rules/model.js';
import { describeGuard, isDisabled } from '../../model/controls.js';
import type { Origin } from '../../model/origin.js';
import { describePageRule, type PageRule } from '../../extensions/page-injection/model.js';
import { describePattern } from '../../model/patterns.js';
import { Problems } from '../../model/problems.js';
import type { Route } from '../../model/routes.js';
import { belowContext } from '../../routing/canonical-path.js';
import type { Lookup, Resolution } from '../../routing/resolution.js';
import { RouteIndex } from '../../routing/route-index.js';
import { paramsFor } from '../../routing/slot.js';
import { isSafe } from '../../security/cross-site.js';
import { describeForm } from '../../validation/describe.js';
import type { Rule } from '../../validation/form.js';
import { locationOf } from '../terminal.js';
import { inOrderOfChecking } from './endpoints.js';
import { describeRule } from './operation.js';
import { filterNameOf, passageOf, placeIn, type Inspected, type Passage } from './passage.js';

export interface Fact {
  readonly text: string;
  /** The file and line that set it. */
  readonly origin?: string;
}

const emptySections = {
  answer: [],
  beats: [],
  guards: [],
  crossSite: [],
  filters: [],
  dispatch: [],
  validation: [],
  parameters: [],
  outcomes: [],
  injections: [],
};

type Section = keyof typeof emptySections;

export interface Explanation extends Record<Section, readonly Fact[]> {
  readonly kind: Resolution['kind'] | 'dispatch-rule' | 'refused';
  /** The id of the route that answers. */
  readonly route: string | null;
  readonly params: Readonly<Record<string, string>>;
}

export function explanationOf(inspected: Inspected, method: string, url: string): Explanation {
  try {
    const { path: whole, action } = placeIn(url);
    const { contextPath } = inspected;
    const path = belowContext(whole, contextPath);
    if (path === undefined) return refused(`404: the application is below ${contextPath}`);
    if (path === '' && isRead(method)) return refused(`A redirect to ${contextPath}/`);
    return explain(inspected, { method, path: path || '/', action });
  } catch (error) {
    if (error instanceof Refusal) return refused(`${error.status}: ${error.message}`);
    throw error;
  }
}

function refused(text: string): Explanation {
  return { kind: 'refused', route: null, params: {}, ...emptySections, answer: [{ text }] };
}

function explain(inspected: Inspected, lookup: Lookup): Explanation {
  const passage = passageOf(inspected, lookup);
  const { found, guards, filters, dispatchRule, diversion, pageRules } = passage;
  const winner = found.kind === 'route' && !diversion ? found : undefined;
  const route = winner?.route;
  const rivals = [...inspected.resolver.candidates(lookup.path), ...disabledAt(inspected, lookup)];
  const beaten = (rival: Route): Fact =>
    fact(`${describeRoute(rival)}: ${whyNot(rival, lookup, passage)}`, rival.origin);
  return {
    kind: diversion ? 'dispatch-rule' : found.kind,
    route: route?.id ?? null,
    params: winner?.params ?? {},
    answer: answerOf(passage, lookup, inspected.contextPath),
    beats: rivals.filter((rival) => rival !== route && rival.builtIn !== 'files').map(beaten),
    guards: inOrderOfChecking(guards).map((guard) => fact(describeGuard(guard), guard.origin)),
    crossSite: crossSiteFacts(found, lookup.method),
    filters: filters.map((mapping) => fact(filterNameOf(mapping), mapping.origin)),
    dispatch: dispatchRule ? dispatchFacts(dispatchRule) : [],
    validation: route ? validationFacts(route) : [],
    // Their values may be secrets.
    parameters: [...(route?.parameters ?? [])].map(([name, { origin }]) => fact(name, origin)),
    outcomes: [...(route?.outcomes ?? [])].map(([key, { how = 'go', url, origin }]) =>
      fact(`${key}: ${how} to ${url}`, origin),
    ),
    injections: diversion?.redirect ? [] : pageRules.flatMap(injectionFacts),
  };
}

function crossSiteFacts(found: Resolution, method: string): Fact[] {
  if (found.kind !== 'route') return [];
  const allowed = found.route.handler?.crossOrigins ?? [];
  if (allowed.length === 0) return isSafe(method) ? [] : [{ text: 'refused' }];
  return allowed.map(({ value, origin }) => fact(`allowed from ${value}`, origin));
}

function injectionFacts(rule: PageRule): Fact[] {
  const parts = [...rule.tags, ...rule.events, ...rule.forms];
  return describePageRule(rule).map((text, at) => fact(text, (parts[at] ?? rule).origin));
}

function fact(text: string, origin: Origin): Fact {
  const location = locationOf(origin);
  // A class without decorators is known only by its name.
  return text.endsWith(location) && !origin.file ? { text } : { text, origin: location };
}

function answerOf(
  { found, diversion }: Passage,
  { method, path }: Lookup,
  contextPath: string,
): Fact[] {
  if (diversion) {
    return [{ text: `A ${diversion.redirect ? 'redirect' : 'forward'} to ${diversion.url}` }];
  }
  switch (found.kind) {
    case 'route':
      return routeFacts(found.route);
    case 'view':
      return [{ text: `The view ${found.view}` }];
    case 'file':
      return [{ text: `The file public${found.servletPath}` }];
    case 'folder':
      return [{ text: `A redirect to ${contextPath}${path}/` }];
    case 'router':
      return [{ text: 'A router in the option routers' }];
    case 'wrong-method':
      return [
        { text: `${method === 'OPTIONS' ? 204 : 405}: it allows ${found.allowed.join(', ')}` },
      ];
    case 'nothing':
      return [{ text: '404: nothing is there' }];
  }
}

function routeFacts({ id, origin, handler, methods, patterns, action }: Route): Fact[] {
  const hasOtherName = handler && handler.name !== id && handler.name !== `${id}.handleRequest`;
  return [
    fact(id, origin),
    ...(hasOtherName ? [fact(`calls ${handler.name}`, handler.origin)] : []),
    ...patterns.map((pattern) => fact(`path ${describePattern(pattern.value)}`, pattern.origin)),
    ...(action ? [fact(`action ${action.value}`, action.origin)] : []),
    ...(methods ? [fact(`method ${methods.value.join(', ')}`, methods.origin)] : []),
  ];
}

function describeRoute({ id, patterns }: Route): string {
  return `${id} at ${patterns.map(({ value }) => describePattern(value)).join(', ')}`;
}

function whyNot(rival: Route, lookup: Lookup, { found, diversion }: Passage): string {
  const { guards, methods, action } = rival;
  if (diversion && found.route === rival) return 'the dispatch rule comes first';
  const disabled = guards.find(({ kind }) => kind === 'disabled');
  if (disabled) return `disabled by ${locationOf(disabled.origin)}`;
  if (action && action.value !== lookup.action) return `only for action=${action.value}`;
  const asked = lookup.method === 'HEAD' ? ['HEAD', 'GET'] : [lookup.method];
  if (methods && !asked.some((method) => methods.value.includes(method))) {
    return `only ${methods.value.join(', ')}`;
  }
  return 'less specific';
}

/** The resolver has never heard of these, but "why is this a 404?" often ends at one. */
function disabledAt({ model }: Inspected, { path }: Lookup): Route[] {
  return model.routes.filter(
    (route) =>
      isDisabled(route.guards) &&
      new RouteIndex([route], new Problems()).visit(path, {
        consider: ({ entries }) => entries.some((entry) => paramsFor(entry, path)),
      }),
  );
}

function dispatchFacts({ pattern, action, origin }: DispatchRule, indent = ''): Fact[] {
  const when = `${indent}${indent === '' ? '' : 'result '}${pattern.source}:`;
  if (action.kind === 'response') {
    return [fact(`${when} ${action.redirect ? 'redirect' : 'forward'} to ${action.url}`, origin)];
  }
  const what =
    action.kind === 'call' ? `call ${action.call.handler.name}` : `run as ${action.language}`;
  const guards = action.kind === 'call' ? action.call.guards : [];
  return [
    fact(`${when} ${what}`, origin),
    ...guards.map((guard) => fact(`${indent}  needs ${describeGuard(guard)}`, guard.origin)),
    ...action.results.flatMap((result) => dispatchFacts(result, `${indent}  `)),
  ];
}

function validationFacts({ handler, rules }: Route): Fact[] {
  const facts: Fact[] = [];
  if (handler?.form) {
    const { type, view, origin } = handler.form;
    const { fields } = describeForm(handler.form, new Problems());
    facts.push(
      fact(view === undefined ? type.name : `${type.name}, else the view ${view}`, origin),
      ...fields.map(({ name, rules: own, isOptional }) => {
        const names = [...(isOptional ? ['optional'] : []), ...own.map(describeFormRule)];
        return { text: names.length > 0 ? `  ${name}: ${names.join(', ')}` : `  ${name}` };
      }),
    );
  }
  for (const rule of [...(handler?.rules ?? []), ...rules]) {
    facts.push(fact(`${rule.parameter}: ${describeRule(rule)}`, rule.origin));
  }
  if (handler?.validateMethod) {
    facts.push(fact(`${handler.type.name}.${handler.validateMethod}`, handler.origin));
  }
  return facts;
}

function describeFormRule({ name, constraints }: Rule): string {
  const shown = (constraints ?? []).filter((it) => it instanceof RegExp || typeof it === 'number');
  return shown.length > 0 ? `${name}(${shown.join(', ')})` : name;
}
