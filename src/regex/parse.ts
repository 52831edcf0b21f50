import { lineEnds, readCharacters, shorthand } from './characters.js';
import { Cursor, RegexMistake, unsupported } from './cursor.js';
import { rangesOf } from './ranges.js';
import { canBeEmpty, partsOf, type Term } from './terms.js';

const maxDepth = 100;

const lineBreak: Term = {
  kind: 'choice',
  terms: [
    {
      kind: 'sequence',
      terms: ['\r', '\n'].map((c) => ({ kind: 'characters', set: rangesOf(c) })),
    },
    { kind: 'characters', set: shorthand('v') },
  ],
};

/** Reads the syntax of `java.util.regex.Pattern`, or throws a `RegexMistake`. */
export function parse(source: string, flags: string): { term: Term; groupCount: number } {
  const cursor = new Cursor(source, flags);
  const parser = new Parser(cursor);
  const term = parser.choice();
  if (cursor.sees(/\)/y)) {
    throw new RegexMistake('has a ) that closes nothing. Write \\) for a parenthesis.');
  }
  return { term, groupCount: parser.groupCount };
}

class Parser {
  groupCount = 0;
  readonly #cursor: Cursor;
  readonly #groupNumbers = new Map<string, number>();
  /** The groups that have matched, whichever way led here. */
  #matched: readonly number[] = [];
  /** The signs of the groups around this place, such as `<=`. */
  readonly #open: string[] = [];

  constructor(cursor: Cursor) {
    this.#cursor = cursor;
  }

  choice(): Term {
    const matchedBefore = this.#matched;
    const first = this.#sequence();
    if (!this.#cursor.sees(/\|/y)) return first;
    const terms = [first];
    while (this.#cursor.take(/\|/y)) {
      this.#matched = matchedBefore;
      terms.push(this.#sequence());
    }
    this.#matched = matchedBefore;
    return { kind: 'choice', terms };
  }

  #sequence(): Term {
    const terms: Term[] = [];
    while (!this.#cursor.sees(/[|)]|$/y)) {
      const flags = this.#cursor.take(/\(\?([a-zA-Z]*)(?:-([a-zA-Z]*))?\)/y);
      if (flags) this.#setFlags(flags);
      else terms.push(this.#repeated());
    }
    return { kind: 'sequence', terms };
  }

  #setFlags([, on = '', off = '']: RegExpExecArray): void {
    const unknown = /[^idmsux]/.exec(on + off)?.[0];
    if (unknown) throw unsupported(`the flag (?${unknown})`, 'The flags are i, d, m, s, u and x.');
    this.#cursor.flags = [...(this.#cursor.flags + on)].filter((f) => !off.includes(f)).join('');
  }

  #repeated(): Term {
    const matchedBefore = this.#matched;
    const body = this.#atom();
    const count = this.#count();
    if (!count) return body;
    if (count.min === 0) this.#matched = matchedBefore;
    const mode = this.#cursor.take(/[?+]/y)?.[0];
    const repeat: Term = { kind: 'repeat', ...count, lazy: mode === '?', body };
    return mode === '+' ? this.#atomic(repeat) : repeat;
  }

  #count(): { min: number; max: number } | undefined {
    const sign = this.#cursor.take(/[?*+]/y)?.[0];
    if (sign) return { min: sign === '+' ? 1 : 0, max: sign === '?' ? 1 : Infinity };
    const braces = this.#cursor.take(/\{(\d{1,9})(?:,(\d{0,9}))?\}/y);
    if (!braces) return undefined;
    const [, min, max = min] = braces;
    const count = { min: Number(min), max: max ? Number(max) : Infinity };
    if (count.min <= count.max) return count;
    throw new RegexMistake(`has the count ${braces[0]}. Put the smaller number first.`);
  }

  #atom(): Term {
    const cursor = this.#cursor;
    const stray = cursor.take(/[?*+{]/y)?.[0];
    if (stray) {
      const cure = `Write .* for any text, or \\${stray} for the character itself.`;
      throw new RegexMistake(`has a ${stray} that repeats nothing. ${cure}`);
    }
    if (cursor.take(/\(/y)) return this.#group();
    if (cursor.take(/\\R/y)) return lineBreak;
    return (
      this.#anchor() ?? this.#reference() ?? { kind: 'characters', set: readCharacters(cursor) }
    );
  }

  #anchor(): Term | undefined {
    const cursor = this.#cursor;
    if (cursor.sees(/\\b\{g\}/y)) throw unsupported('a grapheme boundary, \\b{g}', 'Try \\b.');
    const symbol = cursor.take(/[$^]|\\[AGzZbB]/y)?.[0];
    if (!symbol) return undefined;
    if (symbol.length === 1 && cursor.hasFlag('m')) {
      return { kind: symbol === '^' ? 'line-start' : 'line-end', ends: lineEnds(cursor) };
    }
    return { kind: 'anchor', symbol: symbol.replace(/\\[AG]/, '^').replace(/\\z/i, '$') };
  }

  #reference(): Term | undefined {
    const cursor = this.#cursor;
    const reference = cursor.take(/\\(?:([1-9])|k<(\w+)>)/y);
    if (!reference) return undefined;
    const [text, digit, name = ''] = reference;
    let number = digit ? Number(digit) : (this.#groupNumbers.get(name) ?? 0);
    // A second digit belongs to the number only if there is such a group.
    const highestDigit = Math.min(9, this.groupCount - number * 10);
    if (digit && highestDigit >= 0) {
      number = Number(digit + (cursor.take(new RegExp(`[0-${highestDigit}]`, 'y'))?.[0] ?? ''));
    }
    if (!this.#matched.includes(number)) {
      const feature = `a backreference, ${text}, to a group that may not have matched`;
      throw unsupported(feature, 'Refer to an earlier group that is not optional.');
    }
    if (cursor.hasFlag('i')) {
      throw unsupported('a backreference that ignores case', `Write (?-i:${text}).`);
    }
    this.#refuseInLookbehind('a backreference');
    return { kind: 'reference', number };
  }

  #group(): Term {
    const cursor = this.#cursor;
    const sign = cursor.take(/\?(<?[=!]|>)/y)?.[1];
    if (sign === '>') return this.#atomic(this.#body(sign));
    if (sign) {
      const matchedBefore = this.#matched;
      const body = this.#body(sign);
      if (sign.endsWith('!')) this.#matched = matchedBefore;
      return { kind: 'look', sign, body };
    }
    const flags = cursor.take(/\?([a-zA-Z]*)(?:-([a-zA-Z]*))?:/y);
    if (flags) return this.#body(':', flags);

    const number = ++this.groupCount;
    const name = cursor.take(/\?<([a-zA-Z][a-zA-Z\d]*)>/y)?.[1];
    if (cursor.sees(/\?/y) || (name && this.#groupNumbers.has(name))) {
      const cure = 'A named group is (?<name>…), with a name of letters and digits used only once.';
      throw new RegexMistake(`has a (? that begins no valid group. ${cure}`);
    }
    if (name) this.#groupNumbers.set(name, number);
    const body = this.#body('');
    this.#matched = [...this.#matched, number];
    return { kind: 'group', number, body };
  }

  #body(sign: string, flags?: RegExpExecArray): Term {
    if (this.#open.push(sign) > maxDepth) {
      throw unsupported(`more than ${maxDepth} levels of groups`, 'Split it into several.');
    }
    const flagsOutside = this.#cursor.flags;
    if (flags) this.#setFlags(flags);
    const body = this.choice();
    if (!this.#cursor.take(/\)/y)) {
      throw new RegexMistake('has a ( that is never closed. Add the ), or write \\( for a (.');
    }
    this.#cursor.flags = flagsOutside;
    this.#open.pop();
    return body;
  }

  #atomic(body: Term): Term {
    this.#refuseInLookbehind('an atomic group or a possessive quantifier');
    // Java ends a loop at an empty round; JavaScript looks for a longer one, and would keep it.
    if (partsOf(body).some((part) => part.kind === 'repeat' && canBeEmpty(part.body))) {
      const feature = 'a possessive or atomic repetition of a group that can be empty';
      throw unsupported(feature, 'Make the group match at least one character.');
    }
    return { kind: 'atomic', body };
  }

  /** JavaScript matches a lookbehind from right to left, which gives these another meaning. */
  #refuseInLookbehind(feature: string): void {
    if (this.#open.some((sign) => sign.startsWith('<'))) {
      throw unsupported(`${feature} in a lookbehind`, 'Move it out of the lookbehind.');
    }
  }
}
