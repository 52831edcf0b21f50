import { isUtf8 } from 'node:buffer';
import { Refusal } from '../http/errors.js';
import { decodeOrRefuse, decoderFor, type Decode } from './charsets.js';
import { percentDecode } from './fields.js';
import { parseHeaderValue } from './header-value.js';
import { badFraming, malformedMultipart, quote } from './refusals.js';

export interface PartNames {
  readonly name: string;
  /** Absent for a field, and empty for a file input that was left empty. */
  readonly fileName: string | undefined;
}

/** Its names are a first reading, as UTF-8: a later part may yet tell the form's charset. */
export interface PartHead extends PartNames {
  readonly type: string | undefined;
  /** `Content-Disposition` as it came, unless that is UTF-8. */
  readonly undecoded: Buffer | undefined;
}

const longestHeader = 16 * 1024;
const usedHeaders = new Map<string, keyof PartHeaders>([
  ['content-disposition', 'disposition'],
  ['content-type', 'type'],
  ['content-transfer-encoding', 'transferEncoding'],
]);
const unencoded = ['binary', '7bit', '8bit', 'utf-8'];
/** A header goes on over the lines that begin with a space. */
const headerLine = /\r\n([\w!#$%&'*+.^`|~-]+):[ \t]*([^\r]*(?:\r\n[ \t][^\r]*)*)/y;
const beyondAscii = /[\x80-\xff]/;
const extendedValue = /^([\w-]+)'[\w-]*'(.*)$/;

/** Browsers write a quote as `%22`. */
function withQuotes(text: string | undefined): string | undefined {
  return text?.includes('%22') ? text.replaceAll('%22', '"') : text;
}

function namesIn(disposition: string): PartNames {
  const { parameters } = parseHeaderValue(disposition);
  const name = withQuotes(parameters.get('name'));
  if (name === undefined) throw malformedMultipart('a part has no name');
  const [, charset, encoded] = extendedValue.exec(parameters.get('filename*') ?? '') ?? [];
  const path = encoded
    ? decodeOrRefuse(percentDecode(encoded), decoderFor(charset), "A file's name")
    : withQuotes(parameters.get('filename'));
  return {
    name,
    fileName: path?.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1),
  };
}

interface PartHeaders {
  disposition: string;
  type?: string;
  transferEncoding?: string;
}

/** RFC 7578, 4.8: any other header is ignored. */
function headersIn(frame: string): PartHeaders {
  const headers: PartHeaders = { disposition: '' };
  // What follows a boundary on its line may only be padding (RFC 2046, 5.1.1).
  let end = frame.indexOf('\r\n');
  if (frame.slice(0, end).trim() !== '') throw malformedMultipart(badFraming);
  do {
    headerLine.lastIndex = end;
    const [, name, folded = ''] = headerLine.exec(frame) ?? [];
    if (name === undefined) throw malformedMultipart(badFraming);
    end = headerLine.lastIndex;
    const key = usedHeaders.get(name.toLowerCase());
    if (key) headers[key] = folded.includes('\r') ? folded.replaceAll('\r\n', '').trim() : folded;
  } while (end < frame.length - '\r\n\r\n'.length);
  return headers;
}

function refuseEncoded(transferEncoding: string): void {
  if (transferEncoding === 'base64') {
    throw new Refusal(415, 'A part in base64 is not supported. Send its bytes as they are.');
  }
  if (!unencoded.includes(transferEncoding)) {
    throw malformedMultipart(`a part has the unknown transfer-encoding ${quote(transferEncoding)}`);
  }
}

/** Reads what lies between a boundary and its content, given as one character a byte. */
export function headOf(frame: string): PartHead {
  const { disposition, type, transferEncoding } = headersIn(frame);
  if (disposition.length > longestHeader) throw malformedMultipart("a part's name is too long");
  if (type && type.length > longestHeader) throw malformedMultipart("a part's type is too long");
  if (transferEncoding !== undefined) refuseEncoded(transferEncoding.trim().toLowerCase());
  const bytes = beyondAscii.test(disposition) ? Buffer.from(disposition, 'latin1') : undefined;
  const { name, fileName } = namesIn(bytes?.toString() ?? disposition);
  return { name, fileName, type, undecoded: bytes && !isUtf8(bytes) ? bytes : undefined };
}

export function namesOf(head: PartHead, decode: Decode): PartNames {
  return head.undecoded ? namesIn(decodeOrRefuse(head.undecoded, decode, "A part's name")) : head;
}
