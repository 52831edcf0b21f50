import { METHODS } from 'node:http';
import { hasMethod, lineageOf, methodNamesOf, type KnownClass } from '../model/classes.js';
import type { Handler } from '../model/handlers.js';
import { inMember, type Sourced } from '../model/origin.js';
import { joinPaths, parseRoutePath } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import { newRoute, type Route } from '../model/routes.js';
import { didYouMean } from '../model/suggest.js';
import { readHandler } from './read-handler.js';
import { ownDecorations, type MappingRecord } from './records.js';

/** The mappings of each method, from the nearest class that gives it any. */
export function methodMappings({ type }: KnownClass): Map<string, readonly MappingRecord[]> {
  const lineage = lineageOf(type);
  const mapped = new Map<string, readonly MappingRecord[]>();
  for (const method of methodNamesOf(type)) {
    const nearest = lineage
      .map((link) => ownDecorations(link.prototype, method)?.mappings ?? [])
      .find((mappings) => mappings.length > 0);
    if (nearest) mapped.set(method, nearest);
  }
  return mapped;
}

export function readRoutes(known: KnownClass, problems: Problems): Route[] {
  const ofClass = ownDecorations(known.type)?.mappings ?? [];
  if (ofClass.length === 0) return [];

  const mapped = methodMappings(known);
  if (hasMethod(known.type, 'handleRequest') && !mapped.has('handleRequest')) {
    mapped.set('handleRequest', []);
  }
  return [...mapped].flatMap(([method, mappings]) => {
    const handler = readHandler(known, method, 'route', problems);
    return ofClass.flatMap((outer) => {
      const own = mappings.length > 0 ? mappings : [{ origin: outer.origin }];
      return own.map((inner) => routeOf(known, handler, outer, inner, problems));
    });
  });
}

function routeOf(
  known: KnownClass,
  handler: Handler,
  outer: MappingRecord,
  inner: MappingRecord,
  problems: Problems,
): Route {
  const origin = inMember(inner.origin, handler.name);
  const defaultId = handler.method === 'handleRequest' ? (outer.id ?? known.name) : handler.name;
  const path = inner.path ?? '';
  const action = inner.action ?? outer.action;
  const methods = inner.methods ?? outer.methods;
  return newRoute({
    id: inner.id ?? defaultId,
    source: 'decorator',
    declaredBy: { type: known.type, method: handler.method, path },
    patterns: [{ value: parseRoutePath(joinPaths(outer.path ?? '', path)), origin }],
    methods: methods && readMethods({ value: methods, origin }, problems),
    action: action === undefined ? undefined : { value: action, origin },
    handler,
    origin,
  });
}

function readMethods(given: Sourced<readonly string[]>, problems: Problems): Sourced<string[]> {
  const methods = given.value.map((method) => method.toUpperCase());
  for (const method of methods.filter((name) => !METHODS.includes(name))) {
    const message = `"${method}" is not an HTTP method.${didYouMean(method, METHODS)}`;
    problems.add('bad-method', given.origin, message);
  }
  return { value: methods, origin: given.origin };
}
