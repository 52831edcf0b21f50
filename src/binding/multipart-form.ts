import type { Upload } from '../http/context.js';
import type { BodySettings, Fields } from '../http/exchange.js';
import { charsetField, decodeOrRefuse, decoderFor, utf8Or } from './charsets.js';
import { addField, emptyFields } from './fields.js';
import { parseHeaderValue } from './header-value.js';
import { namesOf, type PartHead } from './part-head.js';
import { PartReader, type Piece } from './parts.js';
import {
  bodyTooLarge,
  filesTooLarge,
  quote,
  tooLarge,
  tooManyFields,
  tooManyFiles,
} from './refusals.js';
import { HeldContent, type TemporaryFiles } from './temporary-files.js';
import { joined } from './transfer.js';
import { UploadedFile, type Content } from './upload.js';

export interface MultipartContent {
  readonly fields: Fields;
  readonly uploads: Record<string, Upload[] | undefined>;
}

export function textOf(head: PartHead, bytes: Buffer, charset: string | undefined): string {
  const ownCharset = head.type && parseHeaderValue(head.type).parameters.get('charset');
  const decode = decoderFor(ownCharset || charset);
  return decode(bytes) ?? decodeOrRefuse(bytes, decode, `The field ${quote(head.name)}`);
}

/** Gathers a form from the chunks of its body, within the limits. */
export class MultipartForm {
  readonly #reader: PartReader;
  readonly #fields: { head: PartHead; bytes: Buffer }[] = [];
  readonly #files: { head: PartHead; size: number; content: Content }[] = [];
  readonly #chunks: Buffer[] = [];
  #size = 0;
  #fileSize = 0;
  #uploaded = 0;

  constructor(
    boundary: string | undefined,
    private readonly settings: BodySettings,
    private readonly folder: TemporaryFiles,
  ) {
    this.#reader = new PartReader(boundary);
  }

  /** Takes a chunk, and keeps its files in memory. */
  hold(chunk: Buffer): void {
    for (const piece of this.#piecesOf(chunk)) {
      if (piece.head.fileName === undefined) this.#addToField(piece);
      else if (this.#countFile(piece)) {
        const chunks = this.#gather(piece);
        if (chunks) this.#addFile(piece.head, new HeldContent(chunks, this.folder));
      }
    }
    this.#checkSize();
  }

  /** Takes a chunk, and writes its files to disk. */
  async store(chunk: Buffer): Promise<void> {
    for (const piece of this.#piecesOf(chunk)) {
      if (piece.head.fileName === undefined) this.#addToField(piece);
      else if (this.#countFile(piece)) {
        const content = await this.folder.append(piece.bytes, piece.isLast);
        if (piece.isLast) this.#addFile(piece.head, content);
      }
    }
    this.#checkSize();
  }

  /** Decodes last, since the field `_charset_` may come after those that it speaks of. */
  finish(namedCharset: string | undefined): MultipartContent {
    this.#reader.end();
    const told = this.#fields.find(({ head }) => head.name === charsetField);
    const charset = namedCharset ?? (told?.bytes.toString().trim() || this.settings.encoding);
    const decodeName = utf8Or(charset);

    const fields = emptyFields();
    for (const { head, bytes } of this.#fields) {
      addField(fields, namesOf(head, decodeName).name, textOf(head, bytes, charset));
    }
    const uploads = emptyFields<Upload[]>();
    for (const { head, size, content } of this.#files) {
      const { name, fileName = '' } = namesOf(head, decodeName);
      const type = head.type || 'application/octet-stream';
      (uploads[name] ??= []).push(new UploadedFile(fileName, type, size, content));
    }
    return { fields, uploads };
  }

  #piecesOf(chunk: Buffer): Piece[] {
    const maxRequestSize = this.settings.uploads?.maxRequestSize ?? Infinity;
    this.#size += chunk.length;
    if (this.#size > maxRequestSize) {
      throw tooLarge('The body is', maxRequestSize, 'max-request-size');
    }
    return this.#reader.read(chunk);
  }

  /** All that is not a file's content counts toward the limit `body`. */
  #checkSize(): void {
    const { limits } = this.settings;
    if (this.#size - this.#uploaded > limits.body) throw bodyTooLarge(limits);
  }

  /** Gives all of a part with its last piece. */
  #gather({ bytes, isLast }: Piece): Buffer[] | undefined {
    this.#chunks.push(bytes);
    return isLast ? this.#chunks.splice(0) : undefined;
  }

  #addToField(piece: Piece): void {
    const { limits } = this.settings;
    const chunks = this.#gather(piece);
    if (chunks) this.#fields.push({ head: piece.head, bytes: joined(chunks) });
    if (this.#fields.length > limits.fields) throw tooManyFields(limits);
  }

  #addFile(head: PartHead, content: Content): void {
    this.#files.push({ head, size: this.#fileSize, content });
    this.#fileSize = 0;
  }

  /** Tells whether this is a file at all, and not an input that was left empty. */
  #countFile({ head: { fileName = '' }, bytes }: Piece): boolean {
    this.#fileSize += bytes.length;
    this.#uploaded += bytes.length;
    if (fileName === '' && this.#fileSize === 0) return false;

    const { limits, uploads: { maxFileSize = Infinity, maxRequestSize } = {} } = this.settings;
    if (this.#files.length >= limits.files) throw tooManyFiles(limits);
    if (this.#fileSize > maxFileSize) {
      throw tooLarge(`The file ${quote(fileName)} is`, maxFileSize, 'max-file-size');
    }
    if (maxRequestSize === undefined && this.#uploaded > limits.upload) {
      throw filesTooLarge(limits);
    }
    return true;
  }
}
