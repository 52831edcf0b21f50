import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { adviseOnce } from './advice.js';
import { moveLateHeaders } from './before-headers.js';
import type { Eventually } from './eventually.js';
import type { RequestContext } from './exchange.js';
import { jsonOf } from './json.js';
import { statusOf, type ResponseState } from './koa-response.js';
import { contentTypes, FileReply, isAnswered, Redirect, Reply, settle } from './reply.js';
import { sendRequestId } from './request-id.js';
import { BytesStream, discard, isPipedInto, streamOf } from './streams.js';

type HeaderList = readonly { readonly name: string; readonly value: string }[];

const everywhere: HeaderList = [{ name: 'X-Content-Type-Options', value: 'nosniff' }];
const onPages: HeaderList = [
  ...everywhere,
  { name: 'X-Frame-Options', value: 'SAMEORIGIN' },
  { name: 'Referrer-Policy', value: 'strict-origin-when-cross-origin' },
];
const pageHeaders = withBlanksFirst(onPages);
const otherHeaders = withBlanksFirst(everywhere);
const framingHeaders = new Set(['content-type', 'content-length', 'transfer-encoding']);
const withoutBody = new Set([204, 205, 304]);
const endedEarly =
  'ctx.res was written to and not ended, so Foyer ends it now. To go on writing, set ctx.respond = false, or return a stream or events().';

/** Writes the response. For a stream, the promise settles when the stream has ended. */
export function write(ctx: RequestContext, reply: Reply | undefined): Eventually<void> {
  const { res } = ctx;
  if (reply) {
    const earlier = res.getHeaderNames();
    const status = fitsBeside(reply, earlier) ? statusAtOnce(ctx, reply) : undefined;
    if (status !== undefined) return writeAtOnce(ctx, status, reply, earlier);
  }

  (ctx.response as ResponseState).isBodyUnseen = false;
  settle(ctx, reply);
  if (ctx.respond === false || res.writableEnded) return;
  if (res.destroyed) return discard(streamOf(ctx.body));
  const { switchProtocols } = ctx.exchange;
  if (switchProtocols && res.statusCode === 101) return switchProtocols();
  if (ctx.body === undefined && isPipedInto(res)) return untilClosed(ctx);
  if (ctx.body === undefined && res.headersSent) adviseOnce(ctx, endedEarly);
  return writeFromContext(ctx);
}

function untilClosed(ctx: RequestContext): Promise<void> {
  const { res } = ctx;
  if (!res.headersSent) addDefaultHeaders(ctx);
  return new Promise((resolve) => res.once('close', resolve));
}

/** The flat list that `writeHead` takes. To copy and fill it is cheaper than to build it. */
function withBlanksFirst(defaults: HeaderList): readonly string[] {
  const rest = defaults.flatMap(({ name, value }) => [name, value]);
  return ['Content-Type', '', 'Content-Length', '', ...rest];
}

/** Whether the headers that were set earlier leave a reply's own as they are. */
function fitsBeside(reply: Reply, earlier: readonly string[]): boolean {
  if (earlier.length === 0) return true;
  const isPlain = reply.constructor === Reply && reply.variesBy === undefined;
  return isPlain && !earlier.some((name) => framingHeaders.has(name));
}

/** The status of a reply that can be written without Koa's setters. Else nothing. */
function statusAtOnce(ctx: RequestContext, reply: Reply): number | undefined {
  if (reply.status === undefined && !isAnswered(ctx)) return 200;
  const { res, _body, _explicitStatus } = ctx.response as ResponseState;
  if (_body !== undefined || res.headersSent || ctx.respond === false) return undefined;
  if (reply.status !== undefined) ctx.status = reply.status;
  else if (!_explicitStatus) return undefined;
  const status = res.statusCode;
  return status >= 500 || status === 401 || withoutBody.has(status) ? undefined : status;
}

function writeAtOnce(
  ctx: RequestContext,
  status: number,
  reply: Reply,
  earlier: readonly string[],
): void {
  const { res } = ctx;
  if (reply instanceof FileReply) {
    const headers = headersFor(res, reply, reply.body.length);
    return void res.writeHead(status, headers).end(reply.body);
  }
  const text = textOf(ctx, reply.body);
  const length = Buffer.byteLength(text);
  if (earlier.length === 0) {
    res.writeHead(status, headersFor(res, reply, length));
  } else {
    res.setHeader('Content-Type', reply.type).setHeader('Content-Length', `${length}`);
    addSafetyHeaders(res, reply.type);
    res.writeHead(status);
  }
  // Text with a byte for each character is ASCII, which needs no encoding.
  endWith(res, text, length === text.length ? 'latin1' : 'utf8');
}

function headersFor(res: ServerResponse, reply: Reply, length: number): string[] {
  const { type, variesBy } = reply;
  const headers = (isPageType(type) ? pageHeaders : otherHeaders).slice();
  if (reply instanceof Redirect) headers.splice(0, 2, 'Location', reply.location);
  else headers[1] = type;
  headers[3] = `${length}`;
  if (variesBy !== undefined) headers.push('Vary', variesBy);
  if (reply instanceof FileReply) {
    for (const [name, value] of Object.entries(reply.headers)) headers.push(name, value);
  }
  moveLateHeaders(res, headers);
  return headers;
}

function isPageType(type: string): boolean {
  return type !== contentTypes.json && type.startsWith('text/html');
}

/** `end(content)` would add an empty piece, and Node sends two pieces by a slower way than one. */
function endWith(
  res: ServerResponse,
  content: string | Uint8Array,
  encoding: BufferEncoding,
): void {
  res.cork();
  res.write(content, encoding);
  res.uncork();
  res.end();
}

function writeFromContext(ctx: RequestContext): Eventually<void> {
  const { res } = ctx;
  if (!res.headersSent) res.statusCode = statusOf(ctx.response);
  if (withoutBody.has(res.statusCode)) ctx.body = null;
  const body = ctx.body ?? defaultBody(ctx);
  const stream = streamOf(body);
  if (!res.headersSent) addDefaultHeaders(ctx);
  if (stream instanceof BytesStream && stream.isUntouched) {
    endWith(res, stream.bytes, 'latin1');
    return void stream.destroy();
  }
  if (stream && ctx.method !== 'HEAD') return pump(stream, res);
  discard(stream);
  if (stream || withoutBody.has(res.statusCode)) return void res.end();

  const content = body instanceof Uint8Array ? body : textOf(ctx, body);
  if (!res.headersSent && !res.hasHeader('content-length') && !res.hasHeader('transfer-encoding')) {
    res.setHeader('Content-Length', String(Buffer.byteLength(content)));
  }
  endWith(res, content, 'utf8');
}

/** As in Koa, a status without a body is spelled out. */
function defaultBody(ctx: RequestContext): string {
  const saysNothing = ctx.body === null || ctx.headerSent || ctx.status < 300;
  if (saysNothing || withoutBody.has(ctx.status)) return '';
  ctx.set('Content-Type', contentTypes.text);
  ctx.remove('Content-Length');
  return ctx.message;
}

function textOf(ctx: RequestContext, body: unknown): string {
  return typeof body === 'string' ? body : (jsonOf(body, ctx) ?? 'null');
}

function addSafetyHeaders(res: ServerResponse, type: string): void {
  for (const { name, value } of isPageType(type) ? onPages : everywhere) {
    if (!res.hasHeader(name)) res.setHeader(name, value);
  }
}

function addDefaultHeaders(ctx: RequestContext): void {
  const { res } = ctx;
  if (res.statusCode >= 500) sendRequestId(ctx);
  addSafetyHeaders(res, String(res.getHeader('content-type')));
  // RFC 9110 demands a challenge. A browser opens its dialog only for the schemes that it knows.
  if (res.statusCode === 401 && !res.hasHeader('www-authenticate')) {
    res.setHeader('WWW-Authenticate', 'Session realm="application"');
  }
}

/** Unlike `pipeline`, leaves the response open on an error, which may still get its own page. */
async function pump(stream: Readable, res: ServerResponse): Promise<void> {
  let resume = (): void => undefined;
  res.on('drain', () => resume());
  res.once('close', () => {
    stream.destroy();
    resume();
  });
  if (String(res.getHeader('content-type')).startsWith('text/event-stream')) res.flushHeaders();

  try {
    for await (const chunk of stream) {
      if (res.write(chunk) || res.destroyed) continue;
      await new Promise<void>((resolve) => (resume = resolve));
    }
    res.end();
  } catch (error) {
    if (!res.destroyed) throw error;
  }
}
