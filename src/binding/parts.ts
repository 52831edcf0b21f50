import { hasUtf8Mark, utf8MarkLength } from './charsets.js';
import { headOf, type PartHead } from './part-head.js';
import { badFraming, malformedMultipart } from './refusals.js';

/** Some bytes of a part. Its last piece says so. */
export interface Piece {
  readonly head: PartHead;
  readonly bytes: Buffer;
  readonly isLast: boolean;
}

const longestBoundary = 256;
const blankLine = Buffer.from('\r\n\r\n');
const nothing = Buffer.alloc(0);
const carriageReturn = 0x0d;
const hyphen = 0x2d;

/** Cuts a multipart body at its boundaries (RFC 2046, 5.1.1), wherever its chunks end. */
export class PartReader {
  readonly #delimiter: Buffer;
  readonly #dashBoundary: Buffer;
  #stage: 'mark' | 'content' | 'frame' | 'epilogue' = 'mark';
  /** Absent in the preamble. */
  #head: PartHead | undefined;
  /** A boundary needs no line break of its own at the start of the body, or of a part's content. */
  #isAtStart = true;
  /** What follows a boundary up to the content, as one character a byte. */
  #frame = '';
  #bytes: Buffer = nothing;
  #position = 0;

  constructor(boundary: string | undefined) {
    if (!boundary || boundary.length > longestBoundary) {
      throw malformedMultipart('its Content-Type names no usable boundary');
    }
    this.#delimiter = Buffer.from(`\r\n--${boundary}`);
    this.#dashBoundary = this.#delimiter.subarray(2);
  }

  /** Bytes that may begin a boundary wait for the next chunk. */
  read(chunk: Buffer): Piece[] {
    const rest = this.#bytes.subarray(this.#position);
    this.#bytes = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    this.#position = 0;
    const pieces: Piece[] = [];
    let hasMore = true;
    while (hasMore) hasMore = this.#step(pieces);
    return pieces;
  }

  /** Some clients end with a boundary that lacks its two last hyphens. */
  end(): void {
    if (this.#stage === 'epilogue') return;
    const rest = this.#frame + this.#bytes.toString('latin1', this.#position);
    if (this.#stage === 'frame' && (rest === '' || rest === '\r\n')) return;
    throw malformedMultipart(badFraming);
  }

  /** Tells whether there may be more to take from the bytes at hand. */
  #step(pieces: Piece[]): boolean {
    if (this.#stage === 'content') return this.#takeContent(pieces);
    if (this.#stage === 'frame') return this.#takeFrame();
    if (this.#stage === 'mark') return this.#skipMark();
    this.#position = this.#bytes.length;
    return false;
  }

  /** A byte-order mark would hide the first boundary, and the first part would pass for a preamble. */
  #skipMark(): boolean {
    if (this.#bytes.length < utf8MarkLength) return false;
    if (hasUtf8Mark(this.#bytes)) this.#position = utf8MarkLength;
    this.#stage = 'content';
    return true;
  }

  #takeContent(pieces: Piece[]): boolean {
    const start = this.#position;
    if (this.#isAtStart && this.#bytes.length - start < this.#dashBoundary.length) return false;
    const isEmpty = this.#isAtStart && this.#hasBoundaryAt(start);
    this.#isAtStart = false;
    const found = isEmpty ? start : this.#bytes.indexOf(this.#delimiter, start);
    const isLast = found >= 0;
    const end = isLast ? found : this.#safeEnd(this.#delimiter);
    if (this.#head) {
      pieces.push({ head: this.#head, bytes: this.#bytes.subarray(start, end), isLast });
    }
    this.#position = end;
    if (!isLast) return false;
    this.#position += (isEmpty ? this.#dashBoundary : this.#delimiter).length;
    this.#stage = 'frame';
    return true;
  }

  #takeFrame(): boolean {
    const bytes = this.#bytes;
    const start = this.#position;
    if (this.#frame === '') {
      if (bytes.length - start < 2) return false;
      if (bytes[start] === hyphen && bytes[start + 1] === hyphen) {
        this.#stage = 'epilogue';
        return true;
      }
    }
    const found = bytes.indexOf(blankLine, start);
    this.#position = found < 0 ? this.#safeEnd(blankLine) : found + blankLine.length;
    this.#frame += bytes.toString('latin1', start, this.#position);
    if (found < 0) return false;
    this.#head = headOf(this.#frame);
    this.#frame = '';
    this.#stage = 'content';
    this.#isAtStart = true;
    return true;
  }

  #hasBoundaryAt(start: number): boolean {
    const end = start + this.#dashBoundary.length;
    return (
      this.#bytes[start] === hyphen && this.#dashBoundary.compare(this.#bytes, start, end) === 0
    );
  }

  /** Where the last bytes begin that may be the start of what is looked for. */
  #safeEnd(sought: Buffer): number {
    const earliest = Math.max(this.#position, this.#bytes.length - sought.length + 1);
    const found = this.#bytes.indexOf(carriageReturn, earliest);
    return found < 0 ? this.#bytes.length : found;
  }
}
