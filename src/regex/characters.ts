import { RegexMistake, unsupported, type Cursor } from './cursor.js';
import {
  anyCharacter,
  charactersMatching,
  complement,
  inAnyCase,
  intersection,
  rangesOf,
  single,
  union,
  type Ranges,
} from './ranges.js';

const controls = new Map(Object.entries({ t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 }));

const shorthands: Record<string, string> = {
  d: '0-9',
  w: 'a-zA-Z0-9_',
  s: ' \t-\r',
  h: ' \t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000',
  v: '\n-\r\x85\u2028\u2029',
};

const posixClasses = new Map([
  ['Lower', 'a-z'],
  ['Upper', 'A-Z'],
  ['ASCII', '\0-\x7f'],
  ['Alpha', 'a-zA-Z'],
  ['Digit', '0-9'],
  ['Alnum', 'a-zA-Z0-9'],
  ['Punct', '!-/:-@[-`{-~'],
  ['Graph', '!-~'],
  ['Print', ' -~'],
  ['Blank', ' \t'],
  ['Cntrl', '\0-\x1f\x7f'],
  ['XDigit', '0-9a-fA-F'],
  ['Space', ' \t-\r'],
]);

export function shorthand(letter: string): Ranges {
  const set = rangesOf(shorthands[letter.toLowerCase()] ?? '');
  return letter in shorthands ? set : complement(set);
}

export function lineEnds(cursor: Cursor): Ranges {
  return rangesOf(cursor.hasFlag('d') ? '\n' : '\n\r\x85\u2028\u2029');
}

/** Reads anything that matches one character: a literal, an escape, a dot or a class. */
export function readCharacters(cursor: Cursor): Ranges {
  if (cursor.take(/\./y)) return cursor.hasFlag('s') ? anyCharacter : complement(lineEnds(cursor));
  if (cursor.take(/\[/y)) return readClass(cursor);
  return readNamedSet(cursor) ?? withCases(single(readLiteral(cursor)), cursor);
}

function withCases(set: Ranges, cursor: Cursor): Ranges {
  return cursor.hasFlag('i') ? inAnyCase(set, cursor.hasFlag('u')) : set;
}

function readClass(cursor: Cursor): Ranges {
  const negated = cursor.take(/\^/y);
  const operands: Ranges[] = [];
  do {
    if (cursor.sees(operands.length === 0 ? /&&/y : /[&\]]/y)) {
      throw new RegexMistake('has an && without a set on each side. Write \\& for an ampersand.');
    }
    const members = [readMember(cursor)];
    while (!cursor.sees(/\]|&&/y)) members.push(readMember(cursor));
    operands.push(union(...members));
  } while (cursor.take(/&&/y));
  cursor.take(/\]/y);
  return negated ? complement(intersection(...operands)) : intersection(...operands);
}

function readMember(cursor: Cursor): Ranges {
  if (cursor.take(/\[/y)) return readClass(cursor);
  const named = readNamedSet(cursor);
  if (named) return named;
  const from = readLiteral(cursor);
  const to = cursor.take(/-(?![[\]])/y) ? readLiteral(cursor) : from;
  if (to < from) {
    throw new RegexMistake('has a range that runs backwards. Swap its ends, or write \\- for -.');
  }
  return withCases([[from, to]], cursor);
}

function readNamedSet(cursor: Cursor): Ranges | undefined {
  const letter = cursor.take(/\\([dwshv])/iy)?.[1];
  if (letter) return shorthand(letter);
  const property = cursor.take(/\\(p)(?:\{([^}]*)\}|(\w))/iy);
  if (!property) return undefined;
  const set = propertySet(property[2] ?? property[3] ?? '', cursor.hasFlag('i'));
  return property[1] === 'P' ? complement(set) : set;
}

function propertySet(name: string, ignoreCase: boolean): Ranges {
  const posix = posixClasses.get(name);
  if (posix) return ignoreCase ? inAnyCase(rangesOf(posix), false) : rangesOf(posix);
  const source = nativeProperties(name).find(isNativeProperty);
  if (!source) {
    const cure = 'Use a category such as \\p{Lu}, a script such as \\p{IsGreek}, or a range.';
    throw unsupported(`the property \\p{${name}}`, cure);
  }
  if (ignoreCase && /^gc=L[lut]$/.test(source)) return charactersMatching('\\p{LC}');
  if (ignoreCase && /^(Lower|Upper)/.test(source)) return charactersMatching('\\p{Cased}');
  return charactersMatching(`\\p{${source}}`);
}

/** What JavaScript may call a category, a script or a binary property. */
function nativeProperties(name: string): string[] {
  const category = /^(?:Is|gc=|general_category=)?([A-Z][a-zC]?)$/.exec(name)?.[1];
  const [, prefix, word = ''] = /^(Is|sc=|script=)(\w+)$/.exec(name) ?? [];
  const titled = word.toLowerCase().replace(/(?<=^|_)[a-z]/g, (first) => first.toUpperCase());
  return [`gc=${category}`, `sc=${titled}`, prefix === 'Is' ? titled : ''];
}

function isNativeProperty(source: string): boolean {
  try {
    return new RegExp(`\\p{${source}}`, 'u').unicode;
  } catch {
    return false;
  }
}

function readLiteral(cursor: Cursor): number {
  if (cursor.sees(/\\/y)) return readEscape(cursor);
  const character = cursor.takeCharacter();
  if (character !== undefined) return character;
  throw new RegexMistake('has a [ that is never closed. Add the ], or write \\[ for a bracket.');
}

function readEscape(cursor: Cursor): number {
  const pair = cursor.take(/\\u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y);
  const halves = pair?.slice(1).map((half) => parseInt(half, 16));
  if (halves) return String.fromCharCode(...halves).codePointAt(0) ?? 0;

  const hex = cursor.take(
    /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|x\{0*(?:10|[\da-fA-F])?[\da-fA-F]{1,4}\})/y,
  );
  if (hex) return parseInt(hex[0].replace(/[\\ux{}]/g, ''), 16);
  const octal = cursor.take(/\\0([0-3][0-7]{2}|[0-7]{1,2})/y)?.[1];
  if (octal) return parseInt(octal, 8);
  const control = cursor.take(/\\c(.)/sy)?.[1];
  if (control) return control.charCodeAt(0) ^ 64;

  const escaped = cursor.take(/\\(.?)/suy)?.[1] ?? '';
  if (escaped === 'N') throw unsupported('a named character, \\N{…}', 'Write it as \\x{…}.');
  if (escaped === 'X') throw unsupported('a grapheme cluster, \\X', 'Try \\P{M}\\p{M}*.');
  const codePoint = /[a-zA-Z\d]/.test(escaped) ? controls.get(escaped) : escaped.codePointAt(0);
  if (codePoint !== undefined) return codePoint;
  throw new RegexMistake(`has the invalid escape \\${escaped}. Write \\\\ for a backslash.`);
}
