import { momentOf, type DateFields } from './calendar.js';
import { BadArgument, type Check } from './definition.js';
import { generalZone, isoZones, offsetOf } from './zones.js';

/** Reads one part of a date at `start`, and gives the place after it, or nothing. */
type Reader = (text: string, start: number, fields: DateFields) => number | undefined;

interface NumberField {
  readonly min: number;
  readonly max: number;
  /** The field that this is another way to write, and the number at which it wraps to zero. */
  readonly sameAs?: readonly [string, number];
}

const numberFields: Record<string, NumberField | undefined> = {
  y: { min: 1, max: Infinity },
  Y: { min: 1, max: Infinity },
  M: { min: 1, max: 12 },
  w: { min: 1, max: 53 },
  W: { min: 1, max: 6 },
  D: { min: 1, max: 366 },
  d: { min: 1, max: 31 },
  F: { min: 1, max: 5 },
  u: { min: 1, max: 7, sameAs: ['E', 7] },
  H: { min: 0, max: 23 },
  k: { min: 1, max: 24, sameAs: ['H', 24] },
  K: { min: 0, max: 11 },
  h: { min: 1, max: 12, sameAs: ['K', 12] },
  m: { min: 0, max: 59 },
  s: { min: 0, max: 59 },
  S: { min: 0, max: 999 },
};

const wordFields: Record<string, string | undefined> = {
  G: 'BC AD',
  M: 'January February March April May June July August September October November December',
  E: 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday',
  a: 'AM PM',
};

/** Checks as a `SimpleDateFormat` does that is not lenient, for `Locale.US`. */
export function dateIn(pattern: string): Check {
  const read = compilePattern(pattern);
  return { demand: `be a date in the form ${pattern}`, test: (value) => read(value) !== undefined };
}

/** The date is in UTC unless the text has an offset. A zone's name, being ambiguous, gives none. */
export function dateParser(pattern: string): (text: string) => Date | undefined {
  const read = compilePattern(pattern);
  return (text) => {
    const date = new Date(read(text) ?? NaN);
    return Number.isNaN(date.getTime()) ? undefined : date;
  };
}

/** Reads a text as milliseconds since 1970, which are `NaN` in a zone of unknown offset. */
function compilePattern(pattern: string): (text: string) => number | undefined {
  const tokens = pattern.match(/([a-zA-Z])\1*|''|'(?:[^']|'')*'(?!')|[^]/g) ?? [];
  if (tokens.length === 0) throw badPattern('it is empty');
  // Without a week, a week year can only have been meant as the year.
  const hasWeek = tokens.some((token) => token.startsWith('w'));
  const parts = tokens.map((token) => {
    if (token.startsWith('L')) return token.replaceAll('L', 'M');
    return token.startsWith('Y') && !hasWeek ? token.toLowerCase() : token;
  });
  const readers = parts.map((part, index) => readerOf(part, parts[index + 1] ?? ''));
  return (text) => {
    const fields: DateFields = {};
    let place: number | undefined = 0;
    for (const read of readers) {
      place = read(text, place, fields);
      if (place === undefined) return undefined;
    }
    const moment = place === text.length ? momentOf(fields) : undefined;
    return moment === undefined ? undefined : moment - (fields.Z ?? 0) * 60_000;
  };
}

function badPattern(reason: string): BadArgument {
  return new BadArgument(`a SimpleDateFormat pattern such as "yyyy-MM-dd", but ${reason}`);
}

function isNumeric(part: string): boolean {
  return numberFields[part.charAt(0)] !== undefined && !part.startsWith('MMM');
}

function readerOf(part: string, next: string): Reader {
  const letter = part.charAt(0);
  if (!/[a-zA-Z]/.test(letter)) return literalReader(part);
  const numberField = numberFields[letter];
  if (numberField && isNumeric(part)) return numberReader(part, numberField, isNumeric(next));
  const words = wordFields[letter];
  if (words) return wordReader(letter, words.toLowerCase().split(' '));
  if (letter === 'z' || letter === 'Z') return zoneReader(generalZone, 'i');
  const isoZone = letter === 'X' && isoZones[part.length - 1];
  if (isoZone) return zoneReader(isoZone, '');
  throw badPattern(`${part} stands for nothing. Put plain text in single quotes`);
}

function literalReader(part: string): Reader {
  if (part === "'") throw badPattern('a quote is never closed');
  const literal = part.replace(/''?/g, (quotes) => quotes.slice(1));
  return (text, start) => (text.startsWith(literal, start) ? start + literal.length : undefined);
}

function fieldAt(syntax: RegExp, text: string, start: number): RegExpExecArray | null {
  syntax.lastIndex = start;
  return syntax.exec(text);
}

/** A number that touches the next one has just as many characters as its letters. */
function numberReader(part: string, field: NumberField, isAbutting: boolean): Reader {
  const [name, wrap] = field.sameAs ?? [part.charAt(0), Infinity];
  const isShortYear = /^yy?$/i.test(part);
  return (text, start, fields) => {
    const room = isAbutting ? text.slice(0, start + part.length) : text;
    const [whole, digits] = fieldAt(/[ \t]*(\d+)/y, room, start) ?? [];
    if (!whole || !digits) return undefined;
    const value = isShortYear && digits.length === 2 ? nearYear(Number(digits)) : Number(digits);
    if (value < field.min || value > field.max) return undefined;
    fields[name] = value % wrap;
    return start + whole.length;
  };
}

/** Two digits mean a year from 80 years ago to 20 years ahead. */
function nearYear(lastDigits: number): number {
  const earliest = new Date().getFullYear() - 80;
  return earliest + ((lastDigits - (earliest % 100) + 100) % 100);
}

function wordReader(letter: string, words: readonly string[]): Reader {
  const short = words.map((word) => word.slice(0, 3));
  const syntax = new RegExp([...words, ...short].join('|'), 'iy');
  return (text, start, fields) => {
    const [word] = fieldAt(syntax, text, start) ?? [];
    if (!word) return undefined;
    fields[letter] = short.indexOf(word.slice(0, 3).toLowerCase()) + (letter === 'M' ? 1 : 0);
    return start + word.length;
  };
}

function zoneReader(zones: string, flags: string): Reader {
  const syntax = new RegExp(`[ \\t]*(?:${zones})`, `y${flags}`);
  return (text, start, fields) => {
    const [zone] = fieldAt(syntax, text, start) ?? [];
    if (!zone) return undefined;
    fields.Z = offsetOf(zone.trim());
    return start + zone.length;
  };
}
