import type { Origin } from '../model/origin.js';
import type { WholeRegex } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import { RegexMistake } from './cursor.js';
import { backtrackingEngine, linearEngine, type Engine } from './engines.js';
import { parse } from './parse.js';
import { complement } from './ranges.js';
import type { Term } from './terms.js';

export interface Regex extends WholeRegex {
  readonly groupCount: number;
  test(text: string): boolean;
}

/**
 * Compiles a regular expression in Java's syntax. By default a dot matches line separators too, so
 * that no path slips past `/admin/.*` by containing one; `flags` of `''` give Java's own dot.
 */
export function compileRegex(
  source: string,
  origin: Origin,
  problems: Problems,
  flags = 's',
): Regex | undefined {
  const report = (code: 'bad-regex' | 'slow-regex', rest: string): void =>
    problems.add(code, origin, `The regular expression "${source}" ${rest}`);
  try {
    const { term, groupCount } = parse(source, flags);
    const { prefix, middle, suffix } = literalEnds(term);
    let engine =
      plainEngine(middle, prefix.length + suffix.length) ?? linearEngine(term, groupCount);
    if (typeof engine === 'string') {
      const cure =
        'A text that takes too long to match is rejected. Avoid that feature if you can.';
      report('slow-regex', `has ${engine}, so it cannot be matched in linear time. ${cure}`);
      engine = backtrackingEngine(term, groupCount);
    }
    const { test, exec } = engine;
    const mayMatch = (text: string): boolean => text.startsWith(prefix) && text.endsWith(suffix);
    return {
      source,
      groupCount,
      test: (text) => mayMatch(text) && test(text),
      exec: (text) => (mayMatch(text) ? exec(text) : undefined),
    };
  } catch (error) {
    if (error instanceof RegexMistake) report('bad-regex', error.message);
    else if (error instanceof RangeError) report('bad-regex', 'is too large. Split it up.');
    else throw error;
    return undefined;
  }
}

/** The fixed text at each end of a pattern, which rules out most paths without an engine. */
function literalEnds(term: Term): { prefix: string; middle: Term[]; suffix: string } {
  const middle = term.kind === 'sequence' ? [...term.terms] : [term];
  let prefix = '';
  let suffix = '';
  while (literalOf(middle[0])) prefix += literalOf(middle.shift());
  while (literalOf(middle.at(-1))) suffix = literalOf(middle.pop()) + suffix;
  return { prefix, middle, suffix };
}

function literalOf(term: Term | undefined): string {
  if (term?.kind !== 'characters' || term.set.length !== 1) return '';
  const [from = 0, to] = term.set[0] ?? [];
  const isSurrogate = from >= 0xd800 && from <= 0xdfff;
  return from === to && !isSurrogate ? String.fromCodePoint(from) : '';
}

/** With nothing or `.*` between the fixed ends, only the length is left to check. */
function plainEngine(middle: readonly Term[], fixedLength: number): Engine | undefined {
  if (middle.length > 1 || !middle.every(isAnyText)) return undefined;
  const test = (text: string): boolean =>
    middle.length === 0 ? text.length === fixedLength : text.length >= fixedLength;
  return { test, exec: (text) => (test(text) ? [text] : undefined) };
}

function isAnyText(term: Term): boolean {
  if (term.kind !== 'repeat' || term.min > 0 || term.max < Infinity) return false;
  return term.body.kind === 'characters' && complement(term.body.set).length === 0;
}
