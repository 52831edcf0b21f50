import type { BodySettings, Fields, RequestBody } from '../http/exchange.js';
import type { Limits } from '../http/limits.js';
import { decodeMarked, decodeOrRefuse, decoderFor, utf8Or } from './charsets.js';
import { charsetIn, parseUrlEncoded } from './fields.js';
import { parseHeaderValue, type HeaderValue } from './header-value.js';
import { parseJson } from './json.js';
import { nest } from './nest.js';

export interface ParsedBody extends RequestBody {
  /** As they came, after inflation. A multipart body has none. */
  readonly bytes?: Buffer;
}

export const urlEncodedType = 'application/x-www-form-urlencoded';
export const multipartType = 'multipart/form-data';

const nothing = Object.freeze(Object.create(null) as Record<string, undefined>);

/** Most requests have the type of the one before. */
let latest = { header: '', type: parseHeaderValue('') };

export function contentTypeOf(header = ''): HeaderValue {
  if (header !== latest.header) latest = { header, type: parseHeaderValue(header) };
  return latest.type;
}

export function isJsonType({ value }: HeaderValue): boolean {
  return value === 'application/json' || value.endsWith('+json');
}

export function bodyOf(kind: RequestBody['kind'], value: unknown, bytes?: Buffer): ParsedBody {
  return { kind, value, fields: nothing, uploads: nothing, bytes };
}

export const noBody = Object.freeze(bodyOf('none', undefined));

export function formOf(
  { fields, uploads = nothing }: { fields: Fields; uploads?: RequestBody['uploads'] },
  limits: Limits,
  bytes?: Buffer,
): ParsedBody {
  return { kind: 'form', value: nest([fields], limits), fields, uploads, bytes };
}

/** A form that was sent from a file ends in line breaks; one that was typed has them encoded. */
function withoutBlankLines(encoded: string): string {
  let end = encoded.length;
  for (let index = end - 1; index >= 0; index--) {
    const character = encoded[index];
    if (character === '\n' || character === '\r') end = index;
    else if (character !== ' ' && character !== '\t') break;
  }
  return encoded.slice(0, end);
}

function parseForm(bytes: Buffer, type: HeaderValue, { encoding, limits }: BodySettings): Fields {
  const marked = decodeMarked(bytes);
  const whole = (marked === undefined ? bytes : Buffer.from(marked)).toString('latin1');
  const encoded = withoutBlankLines(whole);
  const named = marked === undefined ? type.parameters.get('charset') : 'utf-8';
  return parseUrlEncoded(encoded, decoderFor(named ?? charsetIn(encoded) ?? encoding), limits);
}

/** A byte-order mark decides the charset, then the type, then the settings. */
export function decodeBody(bytes: Buffer, type: HeaderValue, { encoding }: BodySettings): string {
  const marked = decodeMarked(bytes);
  if (marked !== undefined) return marked;
  const charset = type.parameters.get('charset');
  const prefersUtf8 = charset === undefined && isJsonType(type);
  return decodeOrRefuse(bytes, prefersUtf8 ? utf8Or(encoding) : decoderFor(charset ?? encoding));
}

/** Reads any body but a multipart one. */
export function parseBody(bytes: Buffer, type: HeaderValue, settings: BodySettings): ParsedBody {
  if (bytes.length === 0) return noBody;
  const { limits } = settings;
  if (isJsonType(type)) {
    return bodyOf('json', parseJson(decodeBody(bytes, type, settings), limits), bytes);
  }
  if (type.value === urlEncodedType) {
    return formOf({ fields: parseForm(bytes, type, settings) }, limits, bytes);
  }
  const isText = type.value.startsWith('text/');
  if (isText) return bodyOf('text', decodeBody(bytes, type, settings), bytes);
  return bodyOf('bytes', bytes, bytes);
}
