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
  /** `Content-Disposition` as it came, unless that is all ASCII. */
  readonly undecoded: Buffer | undefined;
}

const longestHeader = 16 * 1024;
const usedHeaders = ['content-disposition', 'content-type', 'content-transfer-encoding'];
const unencoded = ['binary', '7bit', '8bit', 'utf-8'];
const headerStart = /^[\w!#$%&'*+.^`|~-]+:/;
const leadingSpace = /^[ \t]+/;
const fold = /\r\n(?=[ \t])/g;
const beyondAscii = /[\x80-\xff]/;
const extendedValue = /^([\w-]+)'[\w-]*'(.*)$/;

function namesIn(disposition: string): PartNames {
  const { parameters } = parseHeaderValue(disposition);
  const plain = (key: string): string | undefined => parameters.get(key)?.replaceAll('%22', '"');

  const name = plain('name');
  if (name === undefined) throw malformedMultipart('a part has no name');
  const [, charset, encoded] = extendedValue.exec(plain('filename*') ?? '') ?? [];
  const path = encoded
    ? decodeOrRefuse(percentDecode(encoded), decoderFor(charset), "A file's name")
    : plain('filename');
  return {
    name,
    fileName: path?.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1),
  };
}

/** RFC 7578, 4.8: any other header is ignored. */
function headersIn(frame: string): Partial<Record<string, string>> {
  const headers: Record<string, string> = {};
  // What follows a boundary on its line may only be padding (RFC 2046, 5.1.1).
  const [padding = '', ...lines] = frame.replace(fold, '').split('\r\n');
  if (padding.trim() !== '' || lines[0] === '') throw malformedMultipart(badFraming);
  for (const line of lines) {
    if (line === '') continue;
    if (!headerStart.test(line)) throw malformedMultipart(badFraming);
    const colon = line.indexOf(':');
    const name = line.slice(0, colon).toLowerCase();
    if (usedHeaders.includes(name)) headers[name] = line.slice(colon + 1).replace(leadingSpace, '');
  }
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
  const headers = headersIn(frame);
  const disposition = headers['content-disposition'] ?? '';
  const type = headers['content-type'];
  if (disposition.length > longestHeader) throw malformedMultipart("a part's name is too long");
  if (type && type.length > longestHeader) throw malformedMultipart("a part's type is too long");
  refuseEncoded(headers['content-transfer-encoding']?.trim().toLowerCase() ?? 'binary');
  const undecoded = beyondAscii.test(disposition) ? Buffer.from(disposition, 'latin1') : undefined;
  const { name, fileName } = namesIn(undecoded?.toString() ?? disposition);
  return { name, fileName, type, undecoded };
}

export function namesOf(head: PartHead, decode: Decode): PartNames {
  return head.undecoded ? namesIn(decodeOrRefuse(head.undecoded, decode, "A part's name")) : head;
}
