import { createRequire } from 'node:module';
import { createContext, Script, type Context } from 'node:vm';
import { Refusal } from '../http/errors.js';
import type { Term } from './parse.js';
import { nativeClass, type Ranges } from './ranges.js';

export interface Engine {
  test(text: string): boolean;
  /** The whole match and then each group, or nothing. */
  exec(text: string): (string | undefined)[] | undefined;
}

const require = createRequire(import.meta.url);

const deadlineMs = 250;
/** Up to this many steps of backtracking are cheaper than watching the clock. */
const harmlessSteps = 1_000_000;

const needsBacktracking: Partial<Record<Term['kind'], string>> = {
  look: 'a lookahead or lookbehind',
  atomic: 'an atomic group or a possessive quantifier',
  reference: 'a backreference',
  'line-start': '^ under the flag (?m)',
  'line-end': '$ under the flag (?m)',
};

function partsOf(term: Term): Term[] {
  if ('terms' in term) return [term, ...term.terms.flatMap(partsOf)];
  return 'body' in term ? [term, ...partsOf(term.body)] : [term];
}

/** Matches in linear time. Where the pattern rules that out, gives the reason instead. */
export function linearEngine(term: Term, groupCount: number): Engine | string {
  const obstacle = partsOf(term).find((part) => part.kind in needsBacktracking);
  if (obstacle) return needsBacktracking[obstacle.kind] ?? obstacle.kind;

  const { RE2JS, RE2JSSyntaxException } = require('re2js') as typeof import('re2js');
  let regex: InstanceType<typeof RE2JS>;
  try {
    regex = RE2JS.compile(print(term, linearClass, () => ''));
  } catch (error) {
    if (error instanceof RE2JSSyntaxException) return 'more than 1000 counted repetitions';
    throw error;
  }
  return {
    test: (text) => regex.testExact(text),
    exec(text) {
      if (!regex.testExact(text)) return undefined;
      if (groupCount === 0) return [text];
      const matcher = regex.matcher(text);
      matcher.matches();
      return Array.from({ length: groupCount + 1 }, (_, n) => matcher.group(n) ?? undefined);
    },
  };
}

/** Matches with JavaScript's own engine, and refuses a text that takes too long. */
export function backtrackingEngine(term: Term, groupCount: number): Engine {
  const regex = new RegExp(`^${print(term, nativeClass, (number) => `?<g${number}>`)}$`, 'u');
  const worstSteps = stepBound(term);
  const match = (text: string): RegExpExecArray | null =>
    worstSteps(text.length) <= harmlessSteps ? regex.exec(text) : inTime(() => regex.exec(text));
  return {
    test: (text) => match(text) !== null,
    exec(text) {
      const found = match(text);
      if (!found) return undefined;
      return [text, ...Array.from({ length: groupCount }, (_, n) => found.groups?.[`g${n + 1}`])];
    },
  };
}

/** How many ways there can be to match a text of some length. A repeated group has no bound. */
function stepBound(term: Term): (length: number) => number {
  let branches = 1;
  let loops = 0;
  for (const part of partsOf(term)) {
    if (part.kind === 'choice') branches *= part.terms.length;
    if (part.kind !== 'repeat') continue;
    if (part.max <= 1) branches *= 2;
    else if (part.body.kind === 'characters') loops++;
    else branches = Infinity;
  }
  return (length) => branches * (length + 1) ** loops;
}

let watched: { script: Script; context: Context } | undefined;

function inTime<T>(work: () => T): T {
  const { script, context } = (watched ??= {
    script: new Script('work()'),
    context: createContext(),
  });
  context.work = work;
  try {
    return script.runInContext(context, { timeout: deadlineMs }) as T;
  } catch (cause) {
    throw new Refusal(400, 'The request takes too long to match against a pattern.', { cause });
  } finally {
    context.work = undefined;
  }
}

function linearClass(set: Ranges): string {
  if (set.length === 0) return '[^\\x{0}-\\x{10ffff}]';
  return nativeClass(set).replaceAll('\\u', '\\x');
}

/** Every set is written as plain ranges, on which the two engines agree. */
function print(
  root: Term,
  classOf: (set: Ranges) => string,
  nameOf: (n: number) => string,
): string {
  let atomicGroups = 0;
  return text(root);

  function text(term: Term): string {
    switch (term.kind) {
      case 'characters':
        return classOf(term.set);
      case 'sequence':
        return term.terms.map(text).join('');
      case 'choice':
        return `(?:${term.terms.map(text).join('|')})`;
      case 'group':
        return `(${nameOf(term.number)}${text(term.body)})`;
      case 'repeat': {
        const count = `{${term.min},${term.max === Infinity ? '' : term.max}}`;
        return `(?:${text(term.body)})${count}${term.lazy ? '?' : ''}`;
      }
      case 'anchor':
        return term.symbol;
      case 'look':
        return `(?${term.sign}${text(term.body)})`;
      case 'reference':
        return `\\k<g${term.number}>`;
      case 'atomic': {
        // A lookahead never gives back what it has matched.
        const name = `a${++atomicGroups}`;
        return `(?=(?<${name}>${text(term.body)}))\\k<${name}>`;
      }
      case 'line-start':
        return `(?<=^|${classOf(term.ends)})(?!$)${notWithinCrLf(term.ends)}`;
      case 'line-end':
        return `(?=$|${classOf(term.ends)})${notWithinCrLf(term.ends)}`;
    }
  }
}

function notWithinCrLf(ends: Ranges): string {
  return ends.length > 1 ? '(?!(?<=\\r)\\n)' : '';
}
