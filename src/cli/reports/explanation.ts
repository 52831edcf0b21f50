import { Refusal } from '../../http/errors.js';
import { isRead } from '../../http/reply.js';
import type { DispatchRule } from '../../model/dispatch-rules.js';
import { describeGuard, isDisabled } from '../../model/guards.js';
import type { Origin } from '../../model/origin.js';
import { describePageRule } from '../../model/pages.js';
import { describePattern } from '../../model/patterns.js';
import { Problems } from '../../model/problems.js';
import type { Route } from '../../model/routes.js';
import { belowContext, canonicalize } from '../../routing/canonical-path.js';
import type { Lookup, Resolution } from '../../routing/resolution.js';
import { RouteIndex } from '../../routing/route-index.js';
import { paramsFor } from '../../routing/slot.js';
import { describeForm } from '../../validation/describe.js';
import type { Rule } from '../../validation/form.js';
import { locationOf } from '../terminal.js';
import { inOrderOfChecking } from './endpoints.js';
import { describeRule } from './operation.js';
import { filterNameOf, passageOf, type Deployed } from './passage.js';

export interface Fact {
  readonly text: string;
  /** The file and line that set it. */
  readonly origin?: string;
}

type Section =
  | 'answer'
  | 'beats'
  | 'guards'
  | 'filters'
  | 'dispatch'
  | 'validation'
  | 'parameters'
  | 'outcomes'
  | 'injections';

export interface Explanation extends Record<Section, readonly Fact[]> {
  readonly kind: Resolution['kind'] | 'refused';
  /** The id of the route that answers. */
  readonly route: string | null;
  readonly params: Readonly<Record<string, string>>;
}

export function explanationOf(deployment: Deployed, method: string, url: string): Explanation {
  try {
    const { path: whole, search } = canonicalize(url);
    const { contextPath } = deployment;
    const path = belowContext(whole, contextPath);
    if (path === undefined) return refused(`404: the application is below ${contextPath}.`);
    if (path === '' && isRead(method)) return refused(`A redirect to ${contextPath}/.`);
    const action = new URLSearchParams(search).get('action') || undefined;
    return explain(deployment, { method, path: path || '/', action });
  } catch (error) {
    if (error instanceof Refusal) return refused(`${error.status}: ${error.message}`);
    throw error;
  }
}

function refused(text: string): Explanation {
  const before = { beats: [], guards: [], filters: [], dispatch: [], validation: [] };
  const after = { parameters: [], outcomes: [], injections: [] };
  return { kind: 'refused', route: null, params: {}, answer: [{ text }], ...before, ...after };
}

function explain(deployment: Deployed, lookup: Lookup): Explanation {
  const { found, guards, filters, dispatchRule, pageRules } = passageOf(deployment, lookup);
  const route = found.kind === 'route' ? found.route : undefined;
  const rivals = [
    ...deployment.resolver.candidates(lookup.path),
    ...disabledAt(deployment, lookup),
  ];
  const crossOrigins = route?.handler?.crossOrigins ?? [];
  return {
    kind: found.kind,
    route: route?.id ?? null,
    params: found.kind === 'route' ? found.params : {},
    answer: answerOf(found, lookup),
    beats: rivals
      .filter((rival) => rival !== route)
      .map((rival) => fact(`${describeRoute(rival)}: ${whyNot(rival, lookup)}`, rival.origin)),
    guards: [
      ...inOrderOfChecking(guards).map((guard) => fact(describeGuard(guard), guard.origin)),
      ...crossOrigins.map(({ value, origin }) => fact(`cross-site requests from ${value}`, origin)),
    ],
    filters: filters.map((mapping) => fact(filterNameOf(mapping), mapping.origin)),
    dispatch: dispatchRule ? dispatchFacts(dispatchRule) : [],
    validation: route ? validationFacts(route) : [],
    // Their values may be secrets.
    parameters: [...(route?.parameters ?? [])].map(([name, { origin }]) => fact(name, origin)),
    outcomes: [...(route?.outcomes ?? [])].map(([key, { how = 'go', url, origin }]) =>
      fact(`${key}: ${how} to ${url}`, origin),
    ),
    injections: pageRules.flatMap((rule) => {
      const parts = [...rule.tags, ...rule.events, ...rule.forms.map(({ call }) => call)];
      return describePageRule(rule).map((text, at) => fact(text, (parts[at] ?? rule).origin));
    }),
  };
}

function fact(text: string, origin: Origin): Fact {
  return { text, origin: locationOf(origin) };
}

function answerOf(found: Resolution, { method, path }: Lookup): Fact[] {
  switch (found.kind) {
    case 'route':
      return routeFacts(found.route);
    case 'view':
      return [{ text: `The view ${found.view}.` }];
    case 'file':
      return [{ text: `The file public${found.servletPath}.` }];
    case 'folder':
      return [{ text: `A redirect to the folder ${path}/.` }];
    case 'router':
      return [{ text: 'A router in the option routers.' }];
    case 'wrong-method':
      return [
        { text: `${method === 'OPTIONS' ? 204 : 405}: it allows ${found.allowed.join(', ')}.` },
      ];
    case 'nothing':
      return [{ text: '404: nothing is there.' }];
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

function whyNot({ guards, methods, action }: Route, lookup: Lookup): string {
  const disabled = guards.find(({ kind }) => kind === 'disabled');
  if (disabled) return `disabled by ${locationOf(disabled.origin)}`;
  if (action && action.value !== lookup.action) return `only for action=${action.value}`;
  if (methods && !methods.value.includes(lookup.method)) return `only ${methods.value.join(', ')}`;
  return 'less specific';
}

/** The resolver has never heard of these, but "why is this a 404?" often ends at one. */
function disabledAt({ model }: Deployed, { path }: Lookup): Route[] {
  return model.routes.filter(
    (route) =>
      isDisabled(route.guards) &&
      new RouteIndex([route], new Problems()).visit(path, ({ entries }) =>
        entries.some((entry) => paramsFor(entry, path)),
      ),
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
