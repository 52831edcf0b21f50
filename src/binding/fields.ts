import type { Fields } from '../http/exchange.js';
import type { Limits } from '../http/limits.js';
import { decodeOrRefuse, type Decode } from './charsets.js';
import { quote, tooManyFields } from './refusals.js';

export function emptyFields(): Fields {
  return Object.create(null) as Fields;
}

export function addField(fields: Fields, name: string, value: string): void {
  const earlier = fields[name];
  if (earlier === undefined) fields[name] = value;
  else if (typeof earlier === 'string') fields[name] = [earlier, value];
  else earlier.push(value);
}

const needsDecoding = /[%+\x80-\xff]/;

/** The bytes that percent-encoded text stands for. A `%` that starts no escape stays. */
export function percentDecode(encoded: string): Buffer {
  const bytes = Buffer.allocUnsafe(encoded.length);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const escaped = encoded[index] === '%' ? escapeAt(encoded, index) : undefined;
    bytes[length++] = escaped ?? encoded.charCodeAt(index);
    if (escaped !== undefined) index += 2;
  }
  return bytes.subarray(0, length);
}

function escapeAt(encoded: string, index: number): number | undefined {
  const value =
    parseInt(encoded.charAt(index + 1), 16) * 16 + parseInt(encoded.charAt(index + 2), 16);
  return Number.isNaN(value) ? undefined : value;
}

function decodePiece(piece: string, decode: Decode, name: string): string {
  if (!needsDecoding.test(piece)) return piece;
  const bytes = percentDecode(piece.replaceAll('+', ' '));
  return decode(bytes) ?? decodeOrRefuse(bytes, decode, `The field ${quote(name)}`);
}

/** Reads a query or a URL-encoded form, given as one character a byte, in linear time. */
export function parseUrlEncoded(encoded: string, decode: Decode, limits: Limits): Fields {
  const fields = emptyFields();
  let count = 0;
  for (const pair of encoded.split('&')) {
    if (pair === '') continue;
    if (++count > limits.fields) throw tooManyFields(limits);
    const equals = pair.indexOf('=');
    const encodedName = equals < 0 ? pair : pair.slice(0, equals);
    const name = decodePiece(encodedName, decode, encodedName);
    addField(fields, name, equals < 0 ? '' : decodePiece(pair.slice(equals + 1), decode, name));
  }
  return fields;
}
