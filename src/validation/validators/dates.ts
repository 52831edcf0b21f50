import { isRealMoment, type DateFields } from './calendar.js';
import { BadArgument, type Check } from './definition.js';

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

const zoneNames = `UTC GMT WET WEST BST IST CET CEST MET MEST EET EEST MSK WAT CAT EAT SAST PKT ICT
  WIB SGT HKT JST KST AWST ACST ACDT AEST AEDT NZST NZDT HST AKST AKDT PST PDT MST MDT CST CDT EST
  EDT AST ADT NST NDT BRT ART CLT`.split(/\s+/);

const hours = '(?:[01]\\d|2[0-3])';
const minutes = '[0-5]\\d';
const isoZones = [`Z|[+-]${hours}`, `Z|[+-]${hours}${minutes}`, `Z|[+-]${hours}:${minutes}`];
const generalZone = [
  `[+-]${hours}${minutes}`,
  `GMT[+-](?:${hours}|\\d):${minutes}`,
  '(?:[a-z]{2,12} ){1,4}Time',
  ...zoneNames,
].join('|');

/** Checks as a `SimpleDateFormat` does that is not lenient, for `Locale.US`. */
export function dateIn(pattern: string): Check {
  const tokens = pattern.match(/([a-zA-Z])\1*|''|'(?:[^']|'')*'(?!')|[^]/g) ?? [];
  if (tokens.length === 0) throw badPattern('it is empty');
  // Without a week, a week year can only have been meant as the year.
  const hasWeek = tokens.some((token) => token.startsWith('w'));
  const parts = tokens.map((token) => {
    if (token.startsWith('L')) return token.replaceAll('L', 'M');
    return token.startsWith('Y') && !hasWeek ? token.toLowerCase() : token;
  });
  const readers = parts.map((part, index) => readerOf(part, parts[index + 1] ?? ''));
  return {
    demand: `be a date in the form ${pattern}`,
    test(value) {
      const fields: DateFields = {};
      let place: number | undefined = 0;
      for (const read of readers) {
        place = read(value, place, fields);
        if (place === undefined) return false;
      }
      return place === value.length && isRealMoment(fields);
    },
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
  return (text, start) => (fieldAt(syntax, text, start) ? syntax.lastIndex : undefined);
}
