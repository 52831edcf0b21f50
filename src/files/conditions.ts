import type { IncomingHttpHeaders } from 'node:http';
import parseRange from 'range-parser';
import { Refusal } from '../http/errors.js';

interface Validators {
  readonly etag: string;
  readonly lastModified: string;
}

/** Both ends are inside it. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** Throws a 412 if the client wants only another version of the file (RFC 9110, 13.2.2). */
export function checkPreconditions(headers: IncomingHttpHeaders, file: Validators): void {
  const { 'if-match': etags, 'if-unmodified-since': date } = headers;
  const fails = etags
    ? !lists(etags, file.etag)
    : date !== undefined && Date.parse(file.lastModified) > Date.parse(date);
  if (fails) throw new Refusal(412, 'The file does not meet If-Match or If-Unmodified-Since.');
}

export function clientHas(headers: IncomingHttpHeaders, file: Validators): boolean {
  const { 'if-none-match': etags, 'if-modified-since': date } = headers;
  if (etags) return lists(etags, file.etag);
  return date !== undefined && Date.parse(file.lastModified) <= Date.parse(date);
}

function lists(etags: string, etag: string): boolean {
  if (etags === etag || etags === '*') return true;
  return etags.split(',').some((one) => [one.trim(), `W/${one.trim()}`].includes(etag));
}

/** The one part that a GET asks for. Nothing means the whole file, as for several parts. */
export function rangeOf(
  headers: IncomingHttpHeaders,
  file: Validators,
  size: number,
): ByteRange | undefined {
  const { range, 'if-range': version } = headers;
  if (range === undefined || size === 0 || !/^bytes=/i.test(range)) return undefined;
  // A weak ETag never matches here, and a date only if it is the very same (RFC 9110, 13.1.5).
  if (version !== undefined && version !== file.lastModified) return undefined;

  // The parser takes a suffix that is longer than the file to lie outside it.
  const clipped = range.replace(
    /([=,]\s*-)(\d+)/g,
    (_suffix, before: string, length: string) => before + Math.min(Number(length), size),
  );
  const ranges = parseRange(size, clipped, { combine: true });
  if (ranges === -1) {
    const refusal = new Refusal(416, 'The range lies outside the file.');
    refusal.headers = { 'Content-Range': `bytes */${size}` };
    throw refusal;
  }
  return ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined;
}
