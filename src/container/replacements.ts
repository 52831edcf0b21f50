import { lineageOf, methodNamesOf, type Class } from '../model/classes.js';
import type { Origin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { recipeOf } from './recipe.js';

/** A `<service>` element, with its names looked up. */
export interface Swap {
  readonly type: Class;
  readonly replacement: Class;
  readonly origin: Origin;
}

/**
 * Reports the methods that callers would miss. `private` and `abstract` leave no trace at run time,
 * so a method that only may be wanted gets a warning.
 */
export function checkReplacement(
  { type, replacement, origin }: Swap,
  implementations: readonly Class[],
  problems: Problems,
): void {
  const offered = new Set([type, ...implementations].flatMap(methodsOf));
  const missing = [...offered].filter((name) => !hasMember(replacement, name));
  const isUnrelated = missing.length === offered.size;
  const isPublic = (name: string): boolean => name in type.prototype && !callsItself(type, name);
  const certain = missing.filter((name) => isUnrelated || isPublic(name));
  const doubtful = missing.filter((name) => !certain.includes(name));

  const lacks = (names: readonly string[]): string =>
    `${replacement.name} stands in for ${type.name}, but lacks ${names.map((name) => `${name}()`).join(', ')}.`;
  if (certain.length > 0) {
    const cure = `Add what is missing to ${replacement.name}, or name another class.`;
    problems.add('unknown-method', origin, `${lacks(certain)} ${cure}`);
  }
  if (doubtful.length > 0) {
    const cure = `Add what other classes call to ${replacement.name}, and make the rest #private.`;
    problems.add('doubtful-name', origin, `${lacks(doubtful)} ${cure}`);
  }
}

/** Without those that only the container calls. */
function methodsOf(type: Class): string[] {
  const { postConstruct, preDestroy } = recipeOf(type);
  const hooks = [...postConstruct, ...preDestroy];
  return methodNamesOf(type).filter((name) => !hooks.includes(name));
}

function callsItself(type: Class, method: string): boolean {
  return mentions(type, `\\bthis\\.${escaped(method)}(?![\\w$])`);
}

/** A field that holds a function shows only in the source. */
function hasMember(type: Class, name: string): boolean {
  return name in type.prototype || mentions(type, `(?<![\\w$])${escaped(name)}\\s*=(?![=>])`);
}

function mentions(type: Class, pattern: string): boolean {
  const sources = lineageOf(type).map((link) => Function.prototype.toString.call(link));
  return new RegExp(pattern).test(sources.join('\n'));
}

function escaped(name: string): string {
  return name.replace(/\W/g, '\\$&');
}
