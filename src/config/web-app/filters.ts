import type { Dispatcher, FilterMapping } from '../../model/model.js';
import type { Origin } from '../../model/origin.js';
import type { UrlPattern } from '../../model/patterns.js';
import type { Problems } from '../../model/problems.js';
import type { DialectContext } from '../dialect.js';
import type { XmlElement } from '../../xml/element.js';
import { boolean, oneOf, text } from '../../xml/values.js';
import { builtInFor } from './built-ins.js';
import { plainValues, readParameters } from './parameters.js';
import { declare, reportUndeclared } from './reporting.js';
import { classNameOf, type Servlet } from './servlets.js';
import { everyPath, filterPattern, patternsOf, toUrlPattern } from './url-patterns.js';

type Servlets = ReadonlyMap<string, Servlet>;
type Target = { readonly origin: Origin } & (
  { readonly pattern: UrlPattern } | { readonly routeId: string }
);

const dispatcher = oneOf('REQUEST', 'FORWARD', 'ERROR', 'INCLUDE', 'ASYNC');

export function readFilters(root: XmlElement, servlets: Servlets, context: DialectContext): void {
  const { layer, problems } = context;
  const filters = new Map<string, XmlElement>();
  for (const element of root.all('filter')) {
    const name = element.requiredChild('filter-name')?.content(text);
    if (name) declare(filters, name.value, element, 'filter', problems);
  }
  const mappings = root
    .all('filter-mapping')
    .flatMap((element) => readMapping(element, filters, servlets, problems));

  const ofClasses = new Set<string>();
  for (const [name, element] of filters) {
    element.child('async-supported')?.content(boolean);
    const type = element.requiredChild('filter-class')?.content(text);
    const parameters = readParameters(element, 'init-param', problems);
    const builtIn = builtInFor('filters', type?.value ?? '', context);
    if (builtIn) {
      const own = mappings.filter(({ filter }) => filter === name);
      const patterns = own.flatMap((mapping) => pathsOf(mapping, servlets));
      builtIn({ name, parameters, patterns, origin: element.origin }, context);
    } else if (type) {
      const component = { name, type: type.value, parameters: plainValues(parameters) };
      layer.components.push({ kind: 'filter', ...component, origin: type.origin });
      ofClasses.add(name);
    }
  }

  const active = mappings.filter(({ filter }) => ofClasses.has(filter));
  layer.filterMappings.push(
    ...active.filter((mapping) => 'pattern' in mapping),
    ...active.flatMap((mapping) =>
      'routeId' in mapping ? toRoutes(mapping, servlets, context) : [],
    ),
  );
}

function readMapping(
  element: XmlElement,
  filters: ReadonlyMap<string, XmlElement>,
  servlets: Servlets,
  problems: Problems,
): FilterMapping[] {
  const filter = element.requiredChild('filter-name')?.content(text);
  if (filter && !filters.has(filter.value)) {
    reportUndeclared('filter', filter, filters.keys(), problems);
  }
  if (!element.child('servlet-name')) element.requiredChild('url-pattern');

  const targets: Target[] = patternsOf(element, filterPattern, problems).map(
    ({ value, origin }) => ({ pattern: toUrlPattern(value), origin }),
  );
  for (const name of element.all('servlet-name').flatMap((child) => child.content(text) ?? [])) {
    if (name.value === '*' || servlets.has(name.value)) {
      targets.push({ routeId: name.value, origin: name.origin });
    } else {
      reportUndeclared('servlet', name, servlets.keys(), problems);
    }
  }
  const dispatchers = readDispatchers(element, problems);
  return filter ? targets.map((target) => ({ filter: filter.value, dispatchers, ...target })) : [];
}

function readDispatchers(mapping: XmlElement, problems: Problems): Dispatcher[] {
  const named = mapping
    .all('dispatcher')
    .flatMap((child) => child.content(dispatcher)?.value ?? []);
  if (named.length === 0) return ['REQUEST'];
  const occurring = named.filter((name) => name !== 'INCLUDE' && name !== 'ASYNC');
  if (occurring.length === 0) {
    const message = `This mapping never applies: Foyer has no ${named.join(' or ')} dispatch.`;
    problems.add('no-effect', mapping.origin, `${message} Add REQUEST, FORWARD or ERROR.`);
  }
  return occurring;
}

function pathsOf(target: Target, servlets: Servlets): UrlPattern[] {
  if ('pattern' in target) return [target.pattern];
  const servlet = servlets.get(target.routeId);
  if (!servlet || target.routeId === 'default') return [everyPath];
  const mapped = servlet.patterns.map(({ value }) => toUrlPattern(value));
  return target.routeId === 'jsp' ? [...mapped, { kind: 'extension', extension: 'jsp' }] : mapped;
}

/** A servlet's name is its route's id, except that the routes of a built-in class have their own. */
function toRoutes(
  mapping: FilterMapping & { readonly routeId: string },
  servlets: Servlets,
  context: DialectContext,
): FilterMapping[] {
  const { routeId, ...common } = mapping;
  const servlet = servlets.get(routeId);
  if (!servlet || !builtInFor('servlets', classNameOf(servlet), context)) return [mapping];
  return pathsOf(mapping, servlets).map((pattern) => ({ ...common, pattern }));
}
