import type { BodySettings, Fields, RequestBody } from '../http/exchange.js';
import type { Limits } from '../http/limits.js';
import { decodeMarked, decodeOrRefuse, decoderFor, utf8Or } from './charsets.js';
import { parseUrlEncoded } from './fields.js';
import { parseHeaderValue, type HeaderValue } from './header-value.js';
import { parseJson } from './json.js';
import { nest } from './nest.js';

export interface ParsedBody extends RequestBody {
  /** As they came, after inflation. A multipart body has none. */
  readonly bytes?: Buffer;
}

export const urlEncodedType = 'application/x-www-form-urlencoded';
export const multipartType = 'multipart/form-data';

const plainJson = parseHeaderValue('application/json');
const nothing = Object.freeze(Object.create(null) as Record<string, undefined>);

export function contentTypeOf(header = ''): HeaderValue {
  return header === 'application/json' ? plainJson : parseHeaderValue(header);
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
): ParsedBody {
  return { kind: 'form', value: nest([fields], limits), fields, uploads };
}

function parseForm(bytes: Buffer, charset: string | undefined, limits: Limits): Fields {
  const marked = decodeMarked(bytes);
  const encoded = (marked === undefined ? bytes : Buffer.from(marked)).toString('latin1');
  const decode = decoderFor(marked === undefined ? charset : 'utf-8');
  // A form that was sent from a file ends in a line break; one that was typed is encoded.
  return parseUrlEncoded(encoded.replace(/\r?\n$/, ''), decode, limits);
}

/** Reads any body but a multipart one. */
export function parseBody(bytes: Buffer, type: HeaderValue, settings: BodySettings): ParsedBody {
  if (bytes.length === 0) return noBody;
  const { limits, encoding } = settings;
  const charset = type.parameters.get('charset');

  if (isJsonType(type)) {
    const decode = charset === undefined ? utf8Or(encoding) : decoderFor(charset);
    const text = decodeMarked(bytes) ?? decodeOrRefuse(bytes, decode);
    return bodyOf('json', parseJson(text, limits), bytes);
  }
  if (type.value === urlEncodedType) {
    const fields = parseForm(bytes, charset ?? encoding, limits);
    return { ...formOf({ fields }, limits), bytes };
  }
  if (type.value.startsWith('text/')) {
    const text = decodeMarked(bytes) ?? decodeOrRefuse(bytes, decoderFor(charset ?? encoding));
    return bodyOf('text', text, bytes);
  }
  return bodyOf('bytes', bytes, bytes);
}
