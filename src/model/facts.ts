import type { Constraint } from './constraints.js';
import { describeControls, type Control } from './controls.js';
import type { ErrorPage, Fact, FilterMapping, Model } from './model.js';
import { describePattern, type RoutePattern } from './patterns.js';
import type { Destination, Route } from './routes.js';

export function factsOf(model: Model): Fact[] {
  // Keyed by the model's parts, so that the compiler asks for the facts of a new one.
  const facts: Record<keyof Model, Fact[]> = {
    settings: Object.entries(model.settings)
      // No file writes this one, and the roles tell of it.
      .filter(([name]) => name !== 'declaresRoles')
      .map(([name, { value }]) => ({ subject: `setting ${name}`, summary: JSON.stringify(value) })),
    routes: model.routes.map(routeFact),
    roles: [...model.roles.keys()].map((name) => ({ subject: `role ${name}` })),
    pathControls: model.pathControls.map(({ pattern, controls }) => ({
      subject: `${controls.some(({ path }) => path) ? 'path' : 'guard'} ${describePattern(pattern)}`,
      summary: summaryOf(controls),
    })),
    constraints: model.constraints.map(constraintFact),
    urls: named('URL', model.urls, describeDestination),
    parameters: named('parameter', model.parameters),
    messages: model.messages.map(({ id, locale, value }) => ({
      subject: locale ? `message ${id} (${locale})` : `message ${id}`,
      summary: JSON.stringify(value),
    })),
    services: named('service', model.services, ({ value }) => value),
    mimeTypes: named('MIME type of', model.mimeTypes, ({ value }) => value),
    localeEncodings: named('encoding of', model.localeEncodings, ({ value }) => value),
    viewHelpers: named('view helpers', model.viewHelpers, ({ value }) => value),
    viewWrappers: model.viewWrappers.map(({ patterns, preludes, codas }) => ({
      subject: `view wrapper ${describePatterns(patterns)}`,
      summary: [...preludes, '(the view)', ...codas].join(', '),
    })),
    components: model.components.map((component) => ({
      subject: `${component.kind} ${component.name}`,
      summary: component.type.name,
      data: component,
    })),
    filterMappings: model.filterMappings.map(filterMappingFact),
    errorPages: model.errorPages.map(errorPageFact),
    extensionFacts: [...model.extensionFacts],
  };
  return Object.values(facts).flat();
}

function named<T>(
  kind: string,
  entries: ReadonlyMap<string, T>,
  describe?: (entry: T) => string,
): Fact[] {
  return [...entries].map(([name, entry]) => ({
    subject: `${kind} ${name}`,
    summary: describe?.(entry),
    data: entry,
  }));
}

function routeFact(route: Route): Fact {
  const path = describePatterns(route.patterns.map(({ value }) => value));
  const methods = route.methods?.value.join(', ') ?? 'any method';
  const action = route.action ? `?action=${route.action.value}` : '';
  const guards = summaryOf(route.controls.filter(({ kind }) => kind.isGuard));
  const others = describeControls(route.controls.filter(({ kind }) => !kind.isGuard));
  const effect = route.movedTo
    ? `redirects to ${route.movedTo.id}`
    : [guards, ...others].join(', ');
  return {
    subject: `route ${route.id}`,
    summary: `${methods} ${path}${action} (${effect})`,
    parts: [
      { subject: 'path', summary: path + action },
      { subject: 'methods', summary: methods },
      { subject: 'guards', summary: guards },
      { subject: 'controls', summary: others.join(' and ') || 'none' },
      { subject: 'handler', summary: route.handler?.name ?? route.builtIn ?? 'none' },
      { subject: 'servlet mapping', summary: describePatterns(route.within ?? []) || 'none' },
      { subject: 'upload limits', summary: JSON.stringify(route.uploads ?? {}) },
      ...named('parameter', route.parameters),
      ...named('outcome', route.outcomes, describeDestination),
      ...route.rules.map((rule) => ({
        subject: `validation of ${rule.parameter}`,
        summary: rule.type,
        data: rule,
      })),
    ],
  };
}

function constraintFact({ pattern, methods, access, secure }: Constraint): Fact {
  const names = methods.names.join(', ');
  const allOthers = names ? `all methods but ${names}` : 'all methods';
  const who = typeof access === 'string' ? access : access.join(' or ') || 'nobody';
  return {
    subject: `constraint ${describePattern(pattern)}`,
    summary: `${methods.except ? allOthers : names} for ${who}${secure ? ' over HTTPS' : ''}`,
  };
}

function errorPageFact({ status, errorType, location }: ErrorPage): Fact {
  return { subject: `error page ${status ?? errorType?.name ?? '(default)'}`, summary: location };
}

/** Known by its place, since the order decides what runs. */
function filterMappingFact(mapping: FilterMapping, index: number): Fact {
  const target = 'pattern' in mapping ? describePattern(mapping.pattern) : mapping.routeId;
  return {
    subject: `filter mapping ${index + 1}`,
    summary: `${mapping.filter} on ${target} (${mapping.dispatchers.join(', ')})`,
  };
}

function describePatterns(patterns: readonly RoutePattern[]): string {
  return patterns.map(describePattern).join(', ');
}

function summaryOf(controls: readonly Control[]): string {
  return describeControls(controls).join(' and ') || 'open';
}

function describeDestination({ how, url, protocol }: Destination): string {
  return [how && `${how} to`, url, protocol && `over ${protocol}`].filter(Boolean).join(' ');
}
