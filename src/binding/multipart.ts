import { tmpdir } from 'node:os';
import { Readable } from 'node:stream';
import type { Upload } from '../http/context.js';
import { Refusal } from '../http/errors.js';
import type { BodySettings, Fields, RequestContext } from '../http/exchange.js';
import { decodeOrRefuse, decoderFor, utf8Or } from './charsets.js';
import { addField, emptyFields } from './fields.js';
import { parseHeaderValue, type HeaderValue } from './header-value.js';
import { piecesOf, type PartHead, type Piece } from './parts.js';
import { bodyTooLarge, quote, tooManyFields } from './refusals.js';
import { TemporaryFiles } from './temporary-files.js';
import { inflate, peek } from './transfer.js';
import { UploadedFile } from './upload.js';

function tooLarge(subject: string, bytes: number, limit: string): Refusal {
  return new Refusal(413, `${subject} larger than ${bytes} bytes (the limit "${limit}").`);
}

function textOf(head: PartHead, chunks: Buffer[], charset: string | undefined): string {
  const ownCharset = parseHeaderValue(head.type ?? '').parameters.get('charset');
  const decode = decoderFor(ownCharset ?? charset);
  return decodeOrRefuse(Buffer.concat(chunks), decode, `The field ${quote(head.name)}`);
}

/** Gathers a form from its pieces, within the limits. */
class MultipartForm {
  readonly fields = emptyFields();
  readonly uploads = Object.create(null) as Record<string, Upload[]>;
  #fieldChunks: Buffer[] = [];
  #fieldCount = 0;
  #fileCount = 0;
  #fileSize = 0;
  #uploaded = 0;

  constructor(
    private readonly settings: BodySettings,
    private readonly charset: string | undefined,
    private readonly files: TemporaryFiles,
  ) {}

  /** Passes the body on. All of it that is not a file's content counts toward the limit `body`. */
  async *meter(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const { limits, uploads: { maxRequestSize = Infinity } = {} } = this.settings;
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > maxRequestSize) throw tooLarge('The body is', maxRequestSize, 'max-request-size');
      yield chunk;
      if (size - this.#uploaded > limits.body) throw bodyTooLarge(limits);
    }
  }

  addToField({ head, bytes, isLast }: Piece): void {
    const { limits } = this.settings;
    this.#fieldChunks.push(bytes);
    if (!isLast) return;
    if (++this.#fieldCount > limits.fields) throw tooManyFields(limits);
    addField(this.fields, head.name, textOf(head, this.#fieldChunks, this.charset));
    this.#fieldChunks = [];
  }

  async addToFile({ head, bytes, isLast }: Piece, fileName: string): Promise<void> {
    const { limits, uploads: { maxFileSize = Infinity, maxRequestSize } = {} } = this.settings;
    this.#fileSize += bytes.length;
    this.#uploaded += bytes.length;
    const isEmptyInput = fileName === '' && this.#fileSize === 0;
    if (isEmptyInput) return;

    if (this.#fileCount >= limits.files) {
      throw new Refusal(413, `There are more than ${limits.files} files (the limit "files").`);
    }
    if (this.#fileSize > maxFileSize) {
      throw tooLarge(`The file ${quote(fileName)} is`, maxFileSize, 'max-file-size');
    }
    if (maxRequestSize === undefined && this.#uploaded > limits.upload) {
      throw tooLarge('The files are', limits.upload, 'upload');
    }
    const path = await this.files.append(bytes, isLast);
    if (!isLast) return;
    const type = head.type || 'application/octet-stream';
    (this.uploads[head.name] ??= []).push(new UploadedFile(fileName, type, this.#fileSize, path));
    this.#fileCount++;
    this.#fileSize = 0;
  }
}

function refuseByLength(length: number, { limits, uploads }: BodySettings): void {
  if (uploads?.maxRequestSize === undefined) {
    if (length > limits.upload + limits.body) {
      throw tooLarge('The body is', limits.upload, 'upload');
    }
  } else if (length > uploads.maxRequestSize) {
    throw tooLarge('The body is', uploads.maxRequestSize, 'max-request-size');
  }
}

/** Streams the files to disk, where they stay until the request is over. */
export async function readMultipart(
  ctx: RequestContext,
  { parameters }: HeaderValue,
): Promise<{ fields: Fields; uploads: Record<string, Upload[]> }> {
  const { req } = ctx;
  const settings = ctx.exchange.bodySettings;
  refuseByLength(Number(req.headers['content-length']), settings);

  const charset = parameters.get('charset') ?? settings.encoding;
  const files = new TemporaryFiles(settings.uploads?.folder ?? tmpdir());
  const form = new MultipartForm(settings, charset, files);
  const chunks = form.meter(inflate(req, req.headers['content-encoding']));
  try {
    for await (const piece of piecesOf(chunks, parameters.get('boundary'), utf8Or(charset))) {
      if (piece.head.fileName === undefined) form.addToField(piece);
      else await form.addToFile(piece, piece.head.fileName);
    }
  } catch (error) {
    await files.remove();
    throw error;
  }
  removeAfterwards(files, ctx);
  return form;
}

/** A handler may outlast its client, and a response that it writes by itself may outlast it. */
function removeAfterwards(files: TemporaryFiles, ctx: RequestContext): void {
  const { exchange, res } = ctx;
  const removeIfUnused = (): void => {
    if (!exchange.isOver) exchange.onOver = removeIfUnused;
    else if (!res.closed) res.once('close', removeIfUnused);
    else files.remove().catch((error: unknown) => ctx.app.emit('error', error, ctx));
  };
  removeIfUnused();
}

/** A field's value, if it lies within the first `body` bytes. The body stays unread. */
export async function peekField(
  ctx: RequestContext,
  { parameters }: HeaderValue,
  name: string,
): Promise<string | undefined> {
  const { limits, encoding } = ctx.exchange.bodySettings;
  const charset = parameters.get('charset') ?? encoding;
  const start = Readable.from([await peek(ctx, limits.body)]);

  async function* bounded(): AsyncGenerator<Buffer> {
    let size = 0;
    for await (const chunk of inflate(start, ctx.req.headers['content-encoding'])) {
      yield chunk;
      size += chunk.length;
      if (size >= limits.body) return;
    }
  }

  const chunks: Buffer[] = [];
  try {
    for await (const piece of piecesOf(bounded(), parameters.get('boundary'), utf8Or(charset))) {
      if (piece.head.name !== name || piece.head.fileName !== undefined) continue;
      chunks.push(piece.bytes);
      if (piece.isLast) return textOf(piece.head, chunks, charset);
    }
  } catch (error) {
    // The start of a body is bound to end badly. What is really wrong shows when it is read whole.
    if (!(error instanceof Refusal)) throw error;
  }
  return undefined;
}
