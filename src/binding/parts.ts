import { Refusal } from '../http/errors.js';
import { decodeOrRefuse, decoderFor, withoutUtf8Mark, type Decode } from './charsets.js';
import { percentDecode } from './fields.js';
import { Frames, type PartHeaders } from './frames.js';
import { parseHeaderValue } from './header-value.js';
import { malformedMultipart } from './refusals.js';

export interface PartHead {
  readonly name: string;
  /** Absent for a field, and empty for a file input that was left empty. */
  readonly fileName: string | undefined;
  readonly type: string | undefined;
}

/** Some bytes of a part. Its last piece says so. */
export interface Piece {
  readonly head: PartHead;
  readonly bytes: Buffer;
  readonly isLast: boolean;
}

const longestBoundary = 256;
const longestHeader = 16 * 1024;
const blankLine = Buffer.from('\r\n\r\n');

function headOf(headers: PartHeaders, decode: Decode): PartHead {
  const disposition = headers['content-disposition'] ?? '';
  const type = headers['content-type'];
  if (disposition.length > longestHeader) throw malformedMultipart("a part's name is too long");
  if (type && type.length > longestHeader) throw malformedMultipart("a part's type is too long");
  if (headers['content-transfer-encoding']?.toLowerCase() === 'base64') {
    throw new Refusal(415, 'A part in base64 is not supported. Send its bytes as they are.');
  }
  const text = decodeOrRefuse(Buffer.from(disposition, 'latin1'), decode, "A part's name");
  const { parameters } = parseHeaderValue(text);
  const plain = (key: string): string | undefined => parameters.get(key)?.replaceAll('%22', '"');

  const name = plain('name');
  if (name === undefined) throw malformedMultipart('a part has no name');
  const [, charset, encoded] = /^([\w-]+)'[\w-]*'(.*)$/.exec(plain('filename*') ?? '') ?? [];
  const path = encoded
    ? decodeOrRefuse(percentDecode(encoded), decoderFor(charset), "A file's name")
    : plain('filename');
  return { name, fileName: path?.split(/[/\\]/).at(-1), type };
}

/**
 * Takes the next chunk only when the pieces of the last one have been dealt with. Content goes
 * past koa-body, whose parser spends microseconds on each carriage return: minutes for an upload.
 */
export async function* piecesOf(
  chunks: AsyncIterable<Buffer>,
  boundary: string | undefined,
  decodeName: Decode,
): AsyncGenerator<Piece> {
  if (!boundary || boundary.length > longestBoundary) {
    throw malformedMultipart('its Content-Type names no usable boundary');
  }
  const frames = new Frames(boundary);
  const delimiter = Buffer.from(`\r\n--${boundary}`);
  /** Set while a part's content is being read. */
  let head: PartHead | undefined;
  let rest: Buffer = Buffer.alloc(0);

  // A mark would hide the first boundary, and the first part would pass for a preamble.
  for await (const chunk of withoutUtf8Mark(chunks)) {
    rest = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    for (let isLast = true; isLast;) {
      const { length, isWhole } = head ? contentIn(rest, delimiter) : frameIn(rest);
      const bytes = rest.subarray(0, length);
      rest = rest.subarray(length);
      isLast = isWhole;
      if (head) {
        yield { head, bytes, isLast };
        if (isLast) head = undefined;
      } else {
        const headers = await frames.read(bytes);
        if (headers && isLast) head = headOf(headers, decodeName);
      }
    }
  }
  await frames.end(rest);
}

/** The bytes that can be taken now. If they are not the whole, the next chunk has more. */
interface Stretch {
  readonly length: number;
  readonly isWhole: boolean;
}

function contentIn(bytes: Buffer, delimiter: Buffer): Stretch {
  const length = bytes.indexOf(delimiter);
  return length < 0 ? unfinished(bytes, delimiter) : { length, isWhole: true };
}

/** A boundary and the headers after it, with the blank line that ends them. */
function frameIn(bytes: Buffer): Stretch {
  const end = bytes.indexOf(blankLine);
  return end < 0 ? unfinished(bytes, blankLine) : { length: end + blankLine.length, isWhole: true };
}

/** Leaves the last bytes, which may be the start of what is looked for. */
function unfinished(bytes: Buffer, sought: Buffer): Stretch {
  return { length: Math.max(0, bytes.length - sought.length + 1), isWhole: false };
}
