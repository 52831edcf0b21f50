import { Readable, Stream } from 'node:stream';
import type { ReadableStream as WebStream } from 'node:stream/web';

/** Whether a value is sent piece by piece. It names no web class, since that would load `fetch`. */
export function isStreamed(body: unknown): body is object {
  if (typeof body !== 'object' || body === null) return false;
  const tag = (body as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  if (tag !== undefined) return ['ReadableStream', 'Blob', 'File', 'Response'].includes(tag);
  return body instanceof Stream;
}

/** Any such body as a Node stream. To destroy that cancels a web stream. */
export function streamOf(body: unknown): Readable | undefined {
  if (!isStreamed(body)) return undefined;
  if (body instanceof Readable) return body;
  if (body instanceof Stream) return new Readable().wrap(body as Readable);
  if (body instanceof Blob) return streamOf(body.stream());
  if (body instanceof Response) return streamOf(body.body) ?? Readable.from([]);
  return Readable.fromWeb(body as WebStream);
}
