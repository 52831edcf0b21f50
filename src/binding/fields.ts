import type { Fields } from '../http/exchange.js';
import type { Limits } from '../http/limits.js';
import { charsetField, decodeOrRefuse, type Decode } from './charsets.js';
import { quote, tooManyFields } from './refusals.js';

/** `Object.create(null)` would give a hash table, which is slow to fill and to list. */
export function emptyFields<T = string | string[]>(): Record<string, T | undefined> {
  return Object.setPrototypeOf({}, null) as Record<string, T | undefined>;
}

export function addField(fields: Fields, name: string, value: string): void {
  const earlier = fields[name];
  if (earlier === undefined) fields[name] = value;
  else if (typeof earlier === 'string') fields[name] = [earlier, value];
  else earlier.push(value);
}

const percent = 0x25;
const plus = 0x2b;
const space = 0x20;
const needsDecoding = /[%+\x80-\xff]/;
/** Text that is joined from many small strings is slow to read. */
const longestJoined = 256;

/** Gives a negative number for any other character. */
function hexDigit(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const lowerCase = code | 0x20;
  return lowerCase >= 0x61 && lowerCase <= 0x66 ? lowerCase - 0x57 : -256;
}

/** The byte of an escape such as `%41`, or a negative number if there is none. */
function escapeAt(encoded: string, index: number): number {
  if (encoded.charCodeAt(index) !== percent || index + 2 >= encoded.length) return -1;
  return hexDigit(encoded.charCodeAt(index + 1)) * 16 + hexDigit(encoded.charCodeAt(index + 2));
}

/** The bytes that percent-encoded text stands for. A `%` that starts no escape stays. */
export function percentDecode(encoded: string, plusMeans = plus): Buffer {
  const bytes = Buffer.allocUnsafe(encoded.length);
  let length = 0;
  for (let index = 0; index < encoded.length; index++) {
    const escaped = escapeAt(encoded, index);
    const code = encoded.charCodeAt(index);
    const literal = code === plus ? plusMeans : code;
    bytes[length++] = escaped >= 0 ? escaped : literal;
    if (escaped >= 0) index += 2;
  }
  return bytes.subarray(0, length);
}

/** Spares the bytes where all is ASCII, which every charset of a form spells alike. */
function decodeAscii(piece: string): string | undefined {
  let text = '';
  let taken = 0;
  for (let index = 0; index < piece.length; index++) {
    const code = piece.charCodeAt(index);
    const meant = code === plus ? space : escapeAt(piece, index);
    if (code > 0x7f || meant > 0x7f) return undefined;
    if (meant < 0) continue;
    text += piece.slice(taken, index) + String.fromCharCode(meant);
    if (code === percent) index += 2;
    taken = index + 1;
  }
  return text + piece.slice(taken);
}

function decodePiece(piece: string, decode: Decode, name: string): string {
  if (!needsDecoding.test(piece)) return piece;
  const ascii = piece.length <= longestJoined ? decodeAscii(piece) : undefined;
  if (ascii !== undefined) return ascii;
  const bytes = percentDecode(piece, space);
  return decode(bytes) ?? decodeOrRefuse(bytes, decode, `The field ${quote(name)}`);
}

const charsetPair = new RegExp(`(?:^|&)${charsetField}=([^&]+)`);

/** The charset that a form names in its field `_charset_`. */
export function charsetIn(encoded: string): string | undefined {
  if (!encoded.includes(charsetField)) return undefined;
  const [, name = ''] = charsetPair.exec(encoded) ?? [];
  return percentDecode(name, space).toString().trim() || undefined;
}

/** Reads a query or a URL-encoded form, given as one character a byte, in linear time. */
export function parseUrlEncoded(encoded: string, decode: Decode, limits: Limits): Fields {
  const fields = emptyFields();
  let count = 0;
  for (let start = 0, end: number; start < encoded.length; start = end + 1) {
    end = encoded.indexOf('&', start);
    if (end < 0) end = encoded.length;
    if (end === start) continue;
    if (++count > limits.fields) throw tooManyFields(limits);
    const pair = encoded.slice(start, end);
    const equals = pair.indexOf('=');
    const encodedName = equals < 0 ? pair : pair.slice(0, equals);
    const name = decodePiece(encodedName, decode, encodedName);
    addField(fields, name, equals < 0 ? '' : decodePiece(pair.slice(equals + 1), decode, name));
  }
  return fields;
}
