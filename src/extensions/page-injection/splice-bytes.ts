import { Transform } from 'node:stream';
import { HeadScanner } from './head-scanner.js';
import { encodingOf, longestMark, type PageEncoding } from './page-encoding.js';

/** Keeps a large chunk from being decoded far beyond its head. */
const scanLength = 4096;

/** Puts tags into one page's bytes as they come, holding back only an unfinished part of the head. */
export class ByteSplicer {
  readonly #scanner = new HeadScanner();
  #encoding: PageEncoding | undefined;
  #isSpliced = false;
  #unscanned: Buffer = Buffer.alloc(0);
  #held: Buffer[] = [];
  #passedLength = 0;

  constructor(
    private readonly tags: string,
    private readonly contentType: string,
  ) {}

  /** Gives the bytes that can be sent now. */
  write(chunk: Buffer, isLast: boolean): Buffer {
    if (this.#isSpliced) return chunk;
    this.#held.push(chunk);
    this.#unscanned = Buffer.concat([this.#unscanned, chunk]);
    if (!this.#encoding) {
      if (this.#unscanned.length < longestMark && !isLast) return Buffer.alloc(0);
      this.#encoding = encodingOf(this.#unscanned, this.contentType);
      this.#unscanned = this.#unscanned.subarray(this.#encoding.markLength);
    }

    const head = this.#pass(this.#scan(this.#encoding));
    this.#isSpliced = this.#scanner.isDone || isLast;
    if (!this.#isSpliced) return head;
    return Buffer.concat([head, this.#encoding.encode(this.tags), ...this.#held.splice(0)]);
  }

  toStream(): Transform {
    return new Transform({
      transform: (chunk: Buffer, _encoding, done) => done(null, this.write(chunk, false)),
      flush: (done) => done(null, this.write(Buffer.alloc(0), true)),
    });
  }

  /** Gives the length in bytes of the head so far. */
  #scan({ markLength, bytesPerUnit, decode }: PageEncoding): number {
    while (!this.#scanner.isDone && this.#unscanned.length >= bytesPerUnit) {
      const { length } = this.#unscanned;
      const end = Math.min(scanLength, length - (length % bytesPerUnit));
      this.#scanner.write(decode(this.#unscanned.subarray(0, end)));
      this.#unscanned = this.#unscanned.subarray(end);
    }
    return markLength + this.#scanner.offset * bytesPerUnit;
  }

  /** Takes what is held up to an offset in the page. */
  #pass(offset: number): Buffer {
    const length = offset - this.#passedLength;
    if (length === 0) return Buffer.alloc(0);
    const held = Buffer.concat(this.#held);
    this.#held = [held.subarray(length)];
    this.#passedLength = offset;
    return held.subarray(0, length);
  }
}
