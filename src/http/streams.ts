import type { ServerResponse } from 'node:http';
import { finished, PassThrough, pipeline, Readable, Transform } from 'node:stream';
import type { ReadableStream as WebStream } from 'node:stream/web';
import type { RequestContext } from './exchange.js';

const webBodies = ['ReadableStream', 'Blob', 'File', 'Response'];

/** Bytes in memory, as a stream for whoever looks. If nobody reads it, they are sent in one step. */
export class BytesStream extends Readable {
  constructor(readonly bytes: Buffer) {
    super();
  }

  get isUntouched(): boolean {
    const isRead = this.readableFlowing !== null || this.readableDidRead;
    return !isRead && this.readableLength === 0 && !this.destroyed;
  }

  override _read(): void {
    // A copy, which the reader may change.
    this.push(Buffer.from(this.bytes));
    this.push(null);
  }
}

/** Whether a value is sent piece by piece. It names no web class, since that would load `fetch`. */
export function isStreamed(body: unknown): body is object {
  if (typeof body !== 'object' || body === null) return false;
  return hasStreamShape(body) || webBodies.includes(tagOf(body));
}

/** Packages such as `archiver` build on stream classes of their own. */
function hasStreamShape(body: object): body is NodeJS.ReadableStream {
  const { pipe, on } = body as Partial<Readable>;
  return typeof pipe === 'function' && typeof on === 'function';
}

function tagOf(body: object): string {
  return (body as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] ?? '';
}

/** Any such body as a Node stream. To destroy that ends its source. */
export function streamOf(body: unknown): Readable | undefined {
  if (!isStreamed(body)) return undefined;
  if (body instanceof Readable) return body;
  // A failure of the source destroys the last stage, whose reader reports it.
  if (hasStreamShape(body)) return pipeline(body, new PassThrough(), () => undefined);
  if (body instanceof Blob) return streamOf(body.stream());
  if (body instanceof Response) return streamOf(body.body) ?? Readable.from([]);
  return Readable.fromWeb(body as WebStream);
}

/** Answers with a stream, a `Blob` or a fetch `Response`. */
export function setStream(ctx: RequestContext, source: object): void {
  if (tagOf(source) !== 'Response') {
    ctx.body = hasStreamShape(source) ? streamOf(source) : source;
    return;
  }
  const response = source as Response;
  const stale = staleHeadersOf(response);
  for (const [name, value] of response.headers) {
    if (name === 'set-cookie') ctx.append(name, value);
    else if (!stale.includes(name)) ctx.set(name, value);
  }
  ctx.body = response.body ?? '';
  ctx.status = response.status;
}

/** The body of a fetched response has been decoded, and its connection was another. */
function staleHeadersOf({ url }: Response): string[] {
  const ofContent = url === '' ? [] : ['content-encoding', 'content-length'];
  return [...ofContent, 'connection', 'transfer-encoding'];
}

const adopted = new WeakSet<Readable>();

/** Makes the context's streamed body a Node stream. Middleware takes any other kind for JSON. */
export function adoptStream(ctx: RequestContext, body: object): void {
  const stream = streamOf(body);
  if (!stream || adopted.has(stream)) return;
  // koa-compress would hold events back.
  if (ctx.type === 'text/event-stream') Object.assign(ctx, { compress: false });
  if (stream.readableObjectMode) guardPipe(stream);
  adopted.add(stream);
  // Compression pipes the stream, which passes on no failure, and the client would wait for ever.
  finished(stream, { writable: false }, (error) => {
    const isEncoded = ctx.body !== stream && ctx.res.hasHeader('content-encoding');
    if (error && isEncoded && ctx.body instanceof Transform) ctx.body.destroy(error);
  });
  if (stream === body) return;

  if (tagOf(body) === 'Response') {
    for (const name of staleHeadersOf(body as Response)) ctx.remove(name);
  }
  const length = ctx.res.getHeader('content-length');
  ctx.body = stream;
  if (length !== undefined) ctx.set('Content-Length', String(length));
}

/** An object that is piped into a stream of bytes throws where nothing can catch it. */
function guardPipe(source: Readable): void {
  const pipe = source.pipe.bind(source);
  source.pipe = (target, options) => {
    if (!(target instanceof Transform) || target.writableObjectMode) return pipe(target, options);
    const checked = onlyBytes().on('error', (error) => target.destroy(error));
    return pipe(checked).pipe(target, options);
  };
}

function onlyBytes(): Transform {
  return new Transform({
    writableObjectMode: true,
    writableHighWaterMark: 1,
    transform(chunk: unknown, _encoding, done) {
      if (typeof chunk === 'string' || chunk instanceof Uint8Array) return done(null, chunk);
      done(new TypeError('A stream can send only text and bytes. Write each object as JSON.'));
    },
  });
}

/** Whether a stream is piped straight into the response, and will end it. */
export function isPipedInto(res: ServerResponse): boolean {
  return res.listenerCount('unpipe') > 0 || res.listenerCount('drain') > 0;
}

/** A stream that nobody will read would keep its file or its connection open. */
export function discard(result: unknown): void {
  const body = result instanceof Response ? result.body : result;
  if (body instanceof ReadableStream) body.cancel().catch(() => undefined);
  else if (body instanceof Readable) body.on('error', () => undefined).destroy();
}
