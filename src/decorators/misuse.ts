// The compiler refuses most of these, but swc, Vitest and JavaScript check no types.
import { inspect } from 'node:util';
import { lineageOf, type Class } from '../model/classes.js';
import type { Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import { allOwnDecorations } from './records.js';

/** Without its parentheses a decorator does nothing, or takes the place of its class. */
export function demandParentheses(decorator: string, [first, member]: readonly unknown[]): void {
  const type: unknown = typeof first === 'function' ? first : Object(first).constructor;
  if (typeof type !== 'function' || (type !== first && type.prototype !== first)) return;
  const place = typeof member === 'string' ? `${type.name}.${member}` : type.name;
  throw new TypeError(`${place}: @${decorator} needs its parentheses. Write @${decorator}().`);
}

export function brief(value: unknown): string {
  return inspect(value, { depth: 0, breakLength: Infinity });
}

/** What to say of each part of `options` that the decorator does not read. */
export function unreadOptions(
  decorator: string,
  options: unknown,
  known: readonly string[],
): string[] {
  if (options === undefined) return [];
  const takes = `Its options are: ${known.join(', ')}.`;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    return [`@${decorator} ignores ${brief(options)}. ${takes}`];
  }
  return Object.keys(options)
    .filter((name) => !known.includes(name))
    .map(
      (name) => `@${decorator} has no option "${name}".${didYouMean(name, known) || ` ${takes}`}`,
    );
}

/** Warns of what the decorators of a class and of its bases ignore. */
export function warnOfDoubts(type: Class, problems: Problems): void {
  for (const { doubts } of lineageOf(type).flatMap(allOwnDecorations)) {
    for (const { origin, value } of doubts) problems.add('no-effect', origin, value);
  }
}
