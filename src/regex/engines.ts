import { createContext, Script, type Context } from 'node:vm';
import type { RE2JS as RE2 } from 're2js';
import { Refusal } from '../http/errors.js';
import { loadRe2 } from '../packages.cjs';
import { printForRe2, printForRegExp } from './print.js';
import { partsOf, type Term } from './terms.js';

export interface Engine {
  test(text: string): boolean;
  /** The whole match and then each group, or nothing. */
  exec(text: string): (string | undefined)[] | undefined;
}

const deadlineMs = 500;
/** Up to this many steps of backtracking are cheaper than watching the clock. */
const harmlessSteps = 1_000_000;
/** Linear time is still long for a large pattern, once a text is longer than any path. */
const harmlessLength = 16_384;

const needsBacktracking: Partial<Record<Term['kind'], string>> = {
  look: 'a lookahead or lookbehind',
  atomic: 'an atomic group or a possessive quantifier',
  reference: 'a backreference',
  'line-start': '^ under the flag (?m)',
  'line-end': '$ under the flag (?m)',
};

/** Matches in linear time. Where the pattern rules that out, gives the reason instead. */
export function linearEngine(term: Term, groupCount: number): Engine | string {
  const obstacle = partsOf(term).find((part) => part.kind in needsBacktracking);
  if (obstacle) return needsBacktracking[obstacle.kind] ?? obstacle.kind;

  const { RE2JS, RE2JSSyntaxException } = loadRe2();
  const source = printForRe2(term);
  let shared: RE2;
  try {
    shared = RE2JS.compile(source);
  } catch (error) {
    if (error instanceof RE2JSSyntaxException) return 'more than 1000 counted repetitions';
    throw error;
  }

  function run<T>(work: (regex: RE2, text: string) => T, text: string): T {
    if (text.length <= harmlessLength) return work(shared, text);
    // An interruption could leave the shared one's cache half written.
    const own = RE2JS.compile(source);
    return inTime(() => work(own, text));
  }

  function groupsOf(regex: RE2, text: string): (string | undefined)[] | undefined {
    if (!regex.testExact(text)) return undefined;
    if (groupCount === 0) return [text];
    const matcher = regex.matcher(text);
    matcher.matches();
    return Array.from({ length: groupCount + 1 }, (_, n) => matcher.group(n) ?? undefined);
  }

  return { test: (text) => run(matchesWhole, text), exec: (text) => run(groupsOf, text) };
}

function matchesWhole(regex: RE2, text: string): boolean {
  return regex.testExact(text);
}

/** Matches with JavaScript's own engine, and refuses a text that takes too long. */
export function backtrackingEngine(term: Term, groupCount: number): Engine {
  const regex = new RegExp(`^${printForRegExp(term)}$`, 'u');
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
