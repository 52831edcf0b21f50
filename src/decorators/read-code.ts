import { hasMethod, lineageOf, type Class, type KnownClass } from '../model/classes.js';
import type { Code } from '../model/code.js';
import type { Component, FilterMapping } from '../model/model.js';
import { parseUrlPattern, urlPatternForms } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import { RequestHandler, RestfulHandler } from './base-classes.js';
import { warnOfDoubts } from './misuse.js';
import { warnOfNestDecorators } from './nest-leftovers.js';
import { metadataCure, readHandler } from './read-handler.js';
import { methodMappings, readRoutes } from './read-routes.js';
import {
  decoratedMembers,
  holdsOnlyDoubts,
  ownDecorations,
  usesStandardDecorators,
} from './records.js';

/** Reads what the decorators of the application's classes say: the first layer. */
export function readCode(classes: readonly KnownClass[], problems: Problems): Code {
  // A class that is exported under two names is still one class.
  const distinct = [...new Map(classes.toReversed().map((known) => [known.type, known])).values()];
  distinct.reverse();
  const bases = new Set(distinct.flatMap(({ type }) => lineageOf(type).slice(1)));
  for (const known of distinct) checkPlacement(known, bases.has(known.type), problems);
  for (const { type } of distinct) warnOfDoubts(type, problems);

  return {
    classes,
    routes: distinct.flatMap((known) => readRoutes(known, problems)),
    components: distinct.flatMap(readComponents),
    filterMappings: distinct.flatMap((known) => readFilterMappings(known, problems)),
    readHandler,
    baseOf,
  };
}

function baseOf(type: Class): 'RequestHandler' | 'RestfulHandler' | undefined {
  if (type.prototype instanceof RestfulHandler) return 'RestfulHandler';
  return type.prototype instanceof RequestHandler ? 'RequestHandler' : undefined;
}

function checkPlacement(known: KnownClass, isBase: boolean, problems: Problems): void {
  const { type, name } = known;
  const origin = { member: name };
  const own = ownDecorations(type);
  if (usesStandardDecorators(type)) {
    problems.add('metadata-off', origin, `${name} uses standard decorators. ${metadataCure}`);
  }
  const hasMappedMethods = methodMappings(known).size > 0;
  if (!own?.mappings.length && !isBase && hasMappedMethods) {
    const message = `${name} has mapped methods but serves no routes. Add @RequestMapping() to the class.`;
    problems.add('missing-mapping', origin, message);
  }
  if (own?.mappings.length) warnOfNestDecorators(type, name, problems);
  const hasRoutes = hasMappedMethods || hasMethod(type, 'handleRequest');
  if (own?.mappings.length && !isBase && !hasRoutes) {
    const message = `${name} has @RequestMapping but no route. Put @Get() or the like on a method, or add handleRequest.`;
    problems.add('no-effect', origin, message);
  }

  const misplaced = (member: string, message: string): void =>
    problems.add('misplaced-decorator', { member }, message);
  if (own?.forms.length || own?.rules.length) {
    misplaced(name, '@Validate belongs on a method. Move it there.');
  }
  if (own?.arguments.size) {
    misplaced(name, "A request's values cannot be injected into a constructor. Use a method.");
  }
  for (const member of decoratedMembers(type.prototype).filter((key) => !hasMethod(type, key))) {
    if (holdsOnlyDoubts(ownDecorations(type.prototype, member))) continue;
    misplaced(`${name}.${member}`, 'Routes and guards belong on methods. Make this a method.');
  }
  for (const member of decoratedMembers(type.prototype)) {
    if (ownDecorations(type.prototype, member)?.healthCheck) {
      misplaced(`${name}.${member}`, '@HealthCheck belongs on a class that has check(). Move it.');
    }
  }
  for (const member of decoratedMembers(type)) {
    if (ownDecorations(type, member)?.mappings.length) {
      misplaced(`${name}.${member}`, 'A static method cannot be a route. Remove "static".');
    }
  }
}

function filterNameOf({ name, modulePath }: KnownClass): string {
  return `@${[...modulePath.slice(0, -1), name].join('.')}`;
}

function readComponents(known: KnownClass): Component[] {
  const { type, name } = known;
  const own = ownDecorations(type);
  const filter = own?.filters[0];
  const components: Component[] = [];
  if (own?.listener) {
    components.push({ kind: 'listener', name, type, parameters: {}, origin: own.listener });
  }
  if (own?.healthCheck) {
    components.push({ kind: 'health check', name, type, parameters: {}, origin: own.healthCheck });
  }
  if (filter) {
    const { origin } = filter;
    components.push({ kind: 'filter', name: filterNameOf(known), type, parameters: {}, origin });
  }
  return components;
}

function readFilterMappings(known: KnownClass, problems: Problems): FilterMapping[] {
  return (ownDecorations(known.type)?.filters ?? []).flatMap(({ value, origin }) => {
    const pattern = parseUrlPattern(value);
    if (pattern) return { filter: filterNameOf(known), pattern, dispatchers: ['REQUEST'], origin };
    problems.add('bad-path', origin, `"${value}" is not a pattern. ${urlPatternForms}`);
    return [];
  });
}
