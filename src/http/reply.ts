import type { RequestContext } from './exchange.js';
import { statusOf, type ResponseState } from './koa-response.js';
import { adoptStream, BytesStream, isStreamed } from './streams.js';

export const contentTypes = {
  html: 'text/html; charset=utf-8',
  json: 'application/json; charset=utf-8',
  problem: 'application/problem+json; charset=utf-8',
  text: 'text/plain; charset=utf-8',
  xml: 'application/xml; charset=utf-8',
} as const;

/**
 * An answer that is not yet on the context. Where nothing else has touched the response, it is
 * written in one step, which is much quicker than Koa's setters.
 */
export class Reply {
  constructor(
    readonly type: string,
    /** Text, or an object that is sent as JSON. */
    readonly body: string | object,
    /** By default what the handler set, or 200. */
    readonly status?: number,
    /** The request's header by which this answer was chosen. */
    readonly variesBy?: string,
  ) {}
}

/** A file from memory. Middleware sees it as a stream, as it does a file from the disk. */
export class FileReply extends Reply {
  constructor(
    type: string,
    override readonly body: Buffer,
    readonly headers: Readonly<Record<string, string>>,
  ) {
    super(type, body);
  }
}

export class Redirect extends Reply {
  constructor(
    readonly location: string,
    override readonly status: number,
  ) {
    super('', '', status);
  }
}

/** Puts a reply where filters and middleware can see it. What the handler set on `ctx` stays. */
export function settle(ctx: RequestContext, reply: Reply | undefined): void {
  if (!reply) return settleOwnBody(ctx);
  if (reply instanceof Redirect) return setRedirect(ctx, reply);
  const { res } = ctx;
  const type = res.getHeader('content-type') ?? reply.type;
  // Koa guesses the type of text unless it is set, and overrules that of an object.
  const isText = typeof reply.body === 'string';
  if (reply instanceof FileReply) setFile(ctx, reply);
  else if (!isText) setBody(ctx, reply.body);
  if (!res.headersSent) res.setHeader('Content-Type', type);
  if (isText) setBody(ctx, reply.body);
  if (reply.status !== undefined) ctx.status = reply.status;
  if (reply.variesBy !== undefined) ctx.vary(reply.variesBy);
}

function setRedirect(ctx: RequestContext, { location, status }: Redirect): void {
  setBody(ctx, '');
  ctx.status = status;
  ctx.set('Location', location);
  ctx.remove('Content-Type');
}

function setFile(ctx: RequestContext, { body, headers }: FileReply): void {
  setBody(ctx, new BytesStream(body));
  ctx.set({ ...headers, 'Content-Length': String(body.length) });
}

/** Settles a reply on its way out through filters or middleware, which may make JSON of it. */
export function handOver(ctx: RequestContext, reply: Reply | undefined): void {
  settle(ctx, reply);
  (ctx.response as ResponseState).isBodyUnseen = true;
}

/** Gives bytes that were set as `ctx.body` a form that Koa's middleware does not take for JSON. */
function settleOwnBody(ctx: RequestContext): void {
  const body = (ctx.response as ResponseState)._body;
  if (typeof body !== 'object' || Buffer.isBuffer(body) || body instanceof BytesStream) return;
  if (isStreamed(body)) return adoptStream(ctx, body);
  const bytes = bufferOf(body);
  if (!bytes) return;
  // That was Koa's guess.
  if (ctx.type === 'application/json') ctx.remove('Content-Type');
  ctx.body = bytes;
}

export function bufferOf(value: unknown): Buffer | undefined {
  if (value instanceof ArrayBuffer) return Buffer.from(value);
  if (!(value instanceof Uint8Array)) return undefined;
  return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
}

/** `ctx.body = body`, for an answer whose type is known. */
export function setBody(ctx: RequestContext, body: string | object): void {
  if (isAnswered(ctx)) ctx.body = body;
  else setFirstBody(ctx, body);
}

/** What `ctx.body =` does, less its costly guesses at the type. */
function setFirstBody({ res, response }: RequestContext, body: string | object): void {
  const state = response as ResponseState;
  state._body = body;
  state._explicitStatus = true;
  res.statusCode = 200;
  if (typeof body === 'string') response.length = Buffer.byteLength(body);
  else res.removeHeader('Content-Length');
}

const aboutContent =
  /^(content-(?!security)|etag$|last-modified$|cache-control$|expires$|location$|accept-ranges$)/;

/** Removes the headers that describe an answer which another replaces. The others stay. */
export function forgetContent({ res }: RequestContext): void {
  if (res.headersSent) return;
  for (const name of res.getHeaderNames()) {
    const forbidsCaching = name === 'cache-control' && /no-store/.test(`${res.getHeader(name)}`);
    if (aboutContent.test(name) && !forbidsCaching) res.removeHeader(name);
  }
}

/** Whether anything has been answered through the context. */
export function isAnswered({ res, response, respond }: RequestContext): boolean {
  const statusWasSet = (response as ResponseState)._explicitStatus || statusOf(response) !== 404;
  return statusWasSet || res.headersSent || respond === false;
}

/** Whether there is no status or header but those that the reply implies. */
export function isWholeAnswer(ctx: RequestContext, reply: Reply): boolean {
  return reply.status === undefined && !hasHeaders(ctx) && !isAnswered(ctx);
}

export function hasHeaders({ res }: RequestContext): boolean {
  return res.getHeaderNames().length > 0;
}

/** `ctx.method`, less the two slow accessors through which Koa gets it. */
export function methodOf({ req }: RequestContext): string {
  return req.method ?? '';
}

export function isRead(method: string): boolean {
  return method === 'GET' || method === 'HEAD';
}

/** Whether the client asks for pages by name, as a browser does and `fetch` or curl do not. */
export function isBrowser(ctx: RequestContext): boolean {
  const { accept = '' } = ctx.req.headers;
  // Every browser begins so, and no later type can outweigh it.
  if (accept.startsWith('text/html,')) return true;
  return accept.includes('text/html') && ctx.accepts('html', 'json') === 'html';
}
