import { catchersFor } from '../../catching/catcher.js';
import { extensionEntries } from '../../extensions/list.js';
import { Refusal } from '../../http/errors.js';
import { isRead } from '../../http/reply.js';
import { describeControl, isDisabled, type Control } from '../../model/controls.js';
import type { Origin } from '../../model/origin.js';
import { describePattern } from '../../model/patterns.js';
import { Problems } from '../../model/problems.js';
import { crossOriginsOf, type Route } from '../../model/routes.js';
import { publicPathOf } from '../../model/settings.js';
import { belowContext } from '../../routing/canonical-path.js';
import type { Lookup, Resolution } from '../../routing/resolution.js';
import { RouteIndex } from '../../routing/route-index.js';
import { paramsFor } from '../../routing/slot.js';
import { isSafe } from '../../security/cross-site.js';
import { describeForm, summaryOf } from '../../validation/describe.js';
import type { Rule } from '../../validation/form.js';
import { locationOf } from '../terminal.js';
import { probeAnswer } from './health.js';
import { describeRule } from './operation.js';
import { filterNameOf, passageOf, placeIn, type Inspected, type Passage } from './passage.js';

export interface Row {
  readonly text: string;
  /** The file and line that set it. */
  readonly origin?: string;
}

const emptySections = {
  answer: [],
  beats: [],
  guards: [],
  controls: [],
  crossSite: [],
  filters: [],
  validation: [],
  services: [],
  parameters: [],
  outcomes: [],
  catches: [],
  log: [],
  proxyPrefix: [],
};

type Section = keyof typeof emptySections;

/** Also has the section of each extension, under its key. */
export interface Explanation extends Record<Section, readonly Row[]> {
  /** That of what was found, `refused`, or what diverts the request. */
  readonly kind: string;
  /** The id of the route that answers. */
  readonly route: string | null;
  readonly params: Readonly<Record<string, string>>;
}

export function explanationOf(inspected: Inspected, method: string, url: string): Explanation {
  const { proxyPrefix, model } = inspected;
  const setting = model.settings.proxyPrefix;
  if (!proxyPrefix || !setting) return explainReceived(inspected, method, url);
  const received = proxyPrefix.removeIfPresent(url.replace(/^https?:\/\/[^/?]*\/?/i, '/'));
  const text = `${setting.value}, so a browser asks for ${proxyPrefix.add(received)}`;
  return {
    ...explainReceived(inspected, method, received),
    proxyPrefix: [row(text, setting.origin)],
  };
}

function explainReceived(inspected: Inspected, method: string, url: string): Explanation {
  try {
    const { path: whole, action } = placeIn(url);
    const { contextPath } = inspected;
    const path = belowContext(whole, contextPath);
    if (path === undefined) return refused(`404: the application is below ${contextPath}`);
    if (path === '' && isRead(method)) {
      return refused(`A redirect to ${publicPathOf(inspected.model.settings)}/`);
    }
    return explain(inspected, { method, path: path || '/', action });
  } catch (error) {
    if (error instanceof Refusal) return refused(`${error.status}: ${error.message}`);
    throw error;
  }
}

function refused(text: string): Explanation {
  return {
    kind: 'refused',
    route: null,
    params: {},
    ...emptySections,
    ...extensionSections(),
    answer: [{ text }],
  };
}

function explain(inspected: Inspected, lookup: Lookup): Explanation {
  const probe = probeAnswer(inspected.model, lookup)?.map(({ value, origin }) =>
    row(value, origin),
  );
  if (probe) return { ...refused(''), kind: 'health', answer: probe };
  const passage = passageOf(inspected, lookup);
  const { found, controls, filters, diversion } = passage;
  const winner = found.kind === 'route' && !diversion ? found : undefined;
  const route = winner?.route;
  const rivals = [...inspected.resolver.candidates(lookup.path), ...disabledAt(inspected, lookup)];
  const beaten = (rival: Route): Row =>
    row(`${describeRoute(rival)}: ${whyNot(rival, lookup, passage)}`, rival.origin);
  return {
    kind: diversion ? diversion.by.replaceAll(' ', '-') : found.kind,
    route: route?.id ?? null,
    params: winner?.params ?? {},
    answer: answerOf(passage, lookup, publicPathOf(inspected.model.settings)),
    beats: rivals.filter((rival) => rival !== route && rival.builtIn !== 'files').map(beaten),
    guards: controls.filter(({ kind }) => kind.isGuard).map(controlRow),
    controls: controls.filter(({ kind }) => !kind.isGuard).map(controlRow),
    crossSite: crossSiteRows(found, lookup.method),
    filters: filters.map((mapping) => row(filterNameOf(mapping), mapping.origin)),
    validation: route ? validationRows(route) : [],
    services: route?.handler ? swapRows(inspected) : [],
    // Their values may be secrets.
    parameters: [...(route?.parameters ?? [])].map(([name, { origin }]) => row(name, origin)),
    outcomes: [...(route?.outcomes ?? [])].map(([key, { how = 'go', url, origin }]) =>
      row(`${key}: ${how} to ${url}`, origin),
    ),
    catches: route ? catchRows(inspected, route) : [],
    log: logRows(inspected),
    proxyPrefix: [],
    ...extensionSections(passage),
  };
}

function swapRows({ model }: Inspected): Row[] {
  return [...model.services].map(([type, { value, origin }]) => row(`${type} is ${value}`, origin));
}

function catchRows({ catchers }: Inspected, { handler }: Route): Row[] {
  if (!catchers) return [];
  return catchersFor(catchers, handler?.type).map(({ error, type, method, origin }) =>
    row(`${error.name}: ${type.name}.${method}`, origin),
  );
}

function logRows({ model }: Inspected): Row[] {
  const setting = model.settings.requestLog;
  return setting ? [row(setting.value ? 'on' : 'off', setting.origin)] : [];
}

function controlRow(control: Control): Row {
  return row(describeControl(control), control.origin);
}

function crossSiteRows(found: Resolution, method: string): Row[] {
  if (found.kind !== 'route') return [];
  const allowed = crossOriginsOf(found.route);
  if (allowed.length === 0) return isSafe(method) ? [] : [{ text: 'refused' }];
  return allowed.map(({ value, origin }) => row(`allowed from ${value}`, origin));
}

function extensionSections(passage?: Passage): Record<string, Row[]> {
  const sections = extensionEntries.map(({ root, section }) => {
    const hasNoAnswer = section.about === 'answer' && passage?.diversion?.redirect;
    const rows = hasNoAnswer ? [] : (passage?.effects.get(root)?.rows ?? []);
    return [section.key, rows.map(({ value, origin }) => row(value, origin))];
  });
  return Object.fromEntries(sections) as Record<string, Row[]>;
}

function row(text: string, origin: Origin): Row {
  const location = locationOf(origin);
  // A class without decorators is known only by its name.
  return text.endsWith(location) && !origin.file ? { text } : { text, origin: location };
}

function answerOf(
  { found, diversion }: Passage,
  { method, path }: Lookup,
  contextPath: string,
): Row[] {
  if (diversion) {
    return [{ text: `A ${diversion.redirect ? 'redirect' : 'forward'} to ${diversion.url}` }];
  }
  switch (found.kind) {
    case 'route':
      return routeRows(found.route);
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

function routeRows({ id, origin, handler, methods, patterns, action, movedTo }: Route): Row[] {
  const hasOtherName = handler && handler.name !== id && handler.name !== `${id}.handleRequest`;
  return [
    row(id, origin),
    ...(hasOtherName ? [row(`calls ${handler.name}`, handler.origin)] : []),
    ...patterns.map((pattern) => row(`path ${describePattern(pattern.value)}`, pattern.origin)),
    ...(movedTo ? [row(`redirects with 308 to ${describeRoute(movedTo)}`, origin)] : []),
    ...(action ? [row(`action ${action.value}`, action.origin)] : []),
    ...(methods ? [row(`method ${methods.value.join(', ')}`, methods.origin)] : []),
  ];
}

function describeRoute({ id, patterns }: Route): string {
  return `${id} at ${patterns.map(({ value }) => describePattern(value)).join(', ')}`;
}

function whyNot(rival: Route, lookup: Lookup, { found, diversion }: Passage): string {
  const { controls, methods, action } = rival;
  if (diversion && found.route === rival) return `the ${diversion.by} comes first`;
  const disabled = controls.find(({ kind }) => kind.closes === 'hidden');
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
      isDisabled(route.controls) &&
      new RouteIndex([route], new Problems()).visit(path, {
        consider: ({ entries }) => entries.some((entry) => paramsFor(entry, path)),
      }),
  );
}

function validationRows({ handler, rules }: Route): Row[] {
  const rows: Row[] = [];
  if (handler?.form) {
    const { fields } = describeForm(handler.form, new Problems());
    rows.push(
      row(summaryOf(handler.form), handler.form.origin),
      ...fields.map(({ name, rules: own, isOptional }) => {
        const names = [...(isOptional ? ['optional'] : []), ...own.map(describeFormRule)];
        return { text: names.length > 0 ? `  ${name}: ${names.join(', ')}` : `  ${name}` };
      }),
    );
  }
  for (const rule of [...(handler?.rules ?? []), ...rules]) {
    rows.push(row(`${rule.parameter}: ${describeRule(rule)}`, rule.origin));
  }
  if (handler?.validateMethod) {
    rows.push(row(`${handler.type.name}.${handler.validateMethod}`, handler.origin));
  }
  return rows;
}

function describeFormRule({ name, constraints }: Rule): string {
  const shown = (constraints ?? []).filter((it) => it instanceof RegExp || typeof it === 'number');
  return shown.length > 0 ? `${name}(${shown.join(', ')})` : name;
}
