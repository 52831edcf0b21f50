import { isUtf8 } from 'node:buffer';
import { Refusal } from '../http/errors.js';
import { loadIconv } from '../packages.cjs';
import { quote } from './refusals.js';

const replacementCharacter = '\uFFFD';

/** A browser fills a hidden field of this name with the charset of the form (RFC 7578, 4.6). */
export const charsetField = '_charset_';

/** Gives nothing where the bytes are not text in that charset. */
export type Decode = (bytes: Buffer) => string | undefined;

function decodeUtf8(bytes: Buffer): string | undefined {
  const text = bytes.toString();
  return text.includes(replacementCharacter) && !isUtf8(bytes) ? undefined : text;
}

/** The name that browsers give a charset: to them, Latin-1 is windows-1252. */
function standardName(charset: string): string | undefined {
  try {
    return new TextDecoder(charset).encoding;
  } catch {
    return undefined;
  }
}

const decoders = new Map<string, Decode>();

export function decoderFor(charset = 'utf-8'): Decode {
  if (charset === 'utf-8' || charset === 'UTF-8') return decodeUtf8;
  // Only known names are kept, and there are few of them in this spelling.
  const label = charset.trim().toLowerCase();
  const decode = decoders.get(label) ?? newDecoder(charset);
  decoders.set(label, decode);
  return decode;
}

function newDecoder(charset: string): Decode {
  const name = standardName(charset);
  if (name === 'utf-8') return decodeUtf8;

  // Node's own TextDecoder misreads windows-1252 in some releases.
  const iconv = loadIconv();
  if (name === undefined || !iconv.encodingExists(name)) {
    throw new Refusal(415, `The charset ${quote(charset)} is not supported. Send UTF-8.`);
  }
  return (bytes) => {
    const text = iconv.decode(bytes, name);
    return text.includes(replacementCharacter) ? undefined : text;
  };
}

/** For what is UTF-8 by its standard, such as JSON or a query, but may come from an older page. */
export function utf8Or(fallback: string | undefined): Decode {
  if (fallback === undefined) return decodeUtf8;
  return (bytes) => decodeUtf8(bytes) ?? decoderFor(fallback)(bytes);
}

export const utf8MarkLength = 3;

export function hasUtf8Mark(bytes: Buffer): boolean {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
}

/** The text of bytes that begin with a byte-order mark, which wins over any named charset. */
export function decodeMarked(bytes: Buffer): string | undefined {
  if (hasUtf8Mark(bytes)) return decodeOrRefuse(bytes.subarray(utf8MarkLength), decodeUtf8);
  const first = bytes[0];
  const second = bytes[1];
  if (first === 0xff && second === 0xfe) return decodeOrRefuse(bytes, decoderFor('utf-16le'));
  if (first === 0xfe && second === 0xff) return decodeOrRefuse(bytes, decoderFor('utf-16be'));
  return undefined;
}

export function decodeOrRefuse(bytes: Buffer, decode: Decode, subject = 'The body'): string {
  const text = decode(bytes);
  if (text !== undefined) return text;
  throw new Refusal(
    400,
    `${subject} is not text in the expected charset. Send UTF-8, or name the charset in Content-Type.`,
  );
}
