import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import type Koa from 'koa';
import { forStringify } from './json.js';
import { isStreamed } from './streams.js';

/** The fields in which Koa's response keeps what its setters were given, and one of Foyer's. */
export interface ResponseState {
  readonly res: ServerResponse;
  _body?: unknown;
  _explicitStatus?: boolean;
  /** The body is with middleware now, which has yet to look at it. */
  isBodyUnseen?: boolean;
}

/**
 * Koa starts `res.statusCode` at 404, which would be the status of whatever is written straight to
 * `ctx.res`. Foyer leaves Node's inherited 200 there, and `ctx.status` alone starts at 404.
 */
export function statusOf({ res, _explicitStatus }: ResponseState): number {
  const isSet = _explicitStatus || res.statusCode !== 200 || Object.hasOwn(res, 'statusCode');
  return isSet ? res.statusCode : 404;
}

/** Koa's `ctx.body =` would put 200 in place of a status that was set on `ctx.res`. */
export function keepNodeStatus(response: ResponseState): void {
  if (response.res.statusCode !== 200) response._explicitStatus = true;
}

/** Adapters for Express's middleware put Koa's 404 back when they pass a request on. */
export function dropIdleStatus({ res, _explicitStatus }: ResponseState): void {
  if (res.statusCode === 404 && !_explicitStatus) resetStatus(res);
}

/** A server that hands the request on to Foyer may have left a status of its own. */
export function resetStatus(res: ServerResponse): void {
  if (Object.hasOwn(res, 'statusCode')) Reflect.deleteProperty(res, 'statusCode');
}

/** Compression and ETag middleware make JSON themselves. One that reads no body pays nothing. */
function bodyOf(state: ResponseState): unknown {
  if (!state.isBodyUnseen) return state._body;
  state.isBodyUnseen = false;
  const body = state._body;
  const isJson = typeof body === 'object' && body && !Buffer.isBuffer(body) && !isStreamed(body);
  return isJson ? (state._body = forStringify(body)) : body;
}

export function adaptResponse({ response }: Koa): void {
  const inKoa = (name: string): PropertyDescriptor | undefined =>
    Object.getOwnPropertyDescriptor(Object.getPrototypeOf(response), name);
  const setBody = inKoa('body')?.set;
  Object.defineProperty(response, 'status', {
    ...inKoa('status'),
    get(this: ResponseState) {
      return statusOf(this);
    },
  });
  Object.defineProperty(response, 'body', {
    ...inKoa('body'),
    get(this: ResponseState) {
      return bodyOf(this);
    },
    set(body: unknown) {
      // The error is met when the stream is read. Until then it must not end the process.
      if (body instanceof Readable) body.on('error', () => undefined);
      setBody?.call(this, body);
    },
  });
}
