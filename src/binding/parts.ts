import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { multipart, type Part, type PluginFunction } from 'formidable';
import type { Context as KoaContext } from 'koa';
import { koaBody } from 'koa-body';
import { Refusal } from '../http/errors.js';
import { messageOf } from '../model/problems.js';
import { decodeOrRefuse, decoderFor, withoutUtf8Mark, type Decode } from './charsets.js';
import { percentDecode } from './fields.js';
import { parseHeaderValue } from './header-value.js';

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

interface OpenPart {
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly chunks: Buffer[];
  head?: PartHead;
  ended: boolean;
}

const longestBoundary = 256;
const longestDisposition = 16 * 1024;
const badFraming =
  'it does not follow its boundary to the end. Each boundary and header needs a line of its ' +
  'own that ends in CRLF, and the last boundary ends in "--"';

function malformed(cause: string): Refusal {
  return new Refusal(400, `The multipart body is malformed: ${cause}.`);
}

function headOf({ headers }: OpenPart, decode: Decode): PartHead {
  const disposition = headers['content-disposition'] ?? '';
  if (disposition.length > longestDisposition) throw malformed("a part's name is too long");
  if (headers['content-transfer-encoding']?.toLowerCase() === 'base64') {
    throw new Refusal(415, 'A part in base64 is not supported. Send its bytes as they are.');
  }
  const text = decodeOrRefuse(Buffer.from(disposition, 'latin1'), decode, "A part's name");
  const { parameters } = parseHeaderValue(text);
  const plain = (key: string): string | undefined => parameters.get(key)?.replaceAll('%22', '"');

  const name = plain('name');
  if (name === undefined) throw malformed('a part has no name');
  const [, charset, encoded] = /^([\w-]+)'[\w-]*'(.*)$/.exec(plain('filename*') ?? '') ?? [];
  const path = encoded
    ? decodeOrRefuse(percentDecode(encoded), decoderFor(charset), "A file's name")
    : plain('filename');
  return { name, fileName: path?.split(/[/\\]/).at(-1), type: headers['content-type'] };
}

/** formidable's own search for a file name is quadratic, and `headOf` does that work. */
const skipFileNames: PluginFunction = (form) => {
  Object.assign(form, { _getFileName: () => null });
};

/** Lets koa-body split what is written to `feed`. Resolves to its complaint, if it has one. */
async function split(
  feed: PassThrough,
  boundary: string,
  onPart: (part: Part) => void,
): Promise<Refusal | undefined> {
  const parse = koaBody({
    json: false,
    urlencoded: false,
    text: false,
    multipart: true,
    // As `binary`, a header survives a chunk that ends inside one of its characters. With the
    // default plugins, a boundary that contains "json" would select another parser.
    formidable: { encoding: 'binary', enabledPlugins: [multipart, skipFileNames], onPart },
  });
  const headers = {
    'content-type': `multipart/form-data; boundary="${boundary}"`,
    'transfer-encoding': 'chunked',
  };
  const ctx = {
    method: 'POST',
    is: () => true,
    req: Object.assign(feed, { headers }),
    request: {},
  };
  try {
    await parse(ctx as unknown as KoaContext, async () => {});
    return undefined;
  } catch (error) {
    const isFraming = messageOf(error).includes('ended unexpectedly');
    return malformed(isFraming ? badFraming : messageOf(error));
  }
}

/** Takes the next chunk only when the pieces of the last one have been dealt with. */
export async function* piecesOf(
  chunks: AsyncIterable<Buffer>,
  boundary: string | undefined,
  decodeName: Decode,
): AsyncGenerator<Piece> {
  if (!boundary || boundary.length > longestBoundary) {
    throw malformed('its Content-Type names no usable boundary');
  }
  let parts: OpenPart[] = [];
  const feed = new PassThrough();
  const outcome = split(feed, boundary, (source) => {
    const { headers } = source as Part & Pick<OpenPart, 'headers'>;
    const part: OpenPart = { headers, chunks: [], ended: false };
    parts.push(part);
    source.on('data', (bytes: Buffer) => part.chunks.push(bytes));
    source.on('end', () => (part.ended = true));
  });

  function* takePieces(complaint: Refusal | undefined): Generator<Piece> {
    if (complaint) throw complaint;
    for (const part of parts) {
      part.head ??= headOf(part, decodeName);
      yield { head: part.head, bytes: Buffer.concat(part.chunks.splice(0)), isLast: part.ended };
    }
    parts = parts.filter((part) => !part.ended);
  }

  let complaint: Refusal | undefined;
  void outcome.then((refusal) => (complaint = refusal));
  // A mark would hide the first boundary, and the first part would pass for a preamble.
  for await (const chunk of withoutUtf8Mark(chunks)) {
    feed.write(chunk);
    await nextTurn();
    yield* takePieces(complaint);
  }
  feed.end();
  yield* takePieces(await outcome);
}
