import type { WebSocket } from 'ws';
import type { Context } from './http/context.js';
import { noteWebSockets } from './http/handshake.js';
import { Result } from './http/results.js';
import type { KernelContext } from './kernel/compiled-model.js';
import { acceptLater } from './websockets/accept.js';
import { loadWs } from './websockets/package.cjs';

noteWebSockets({ isInstalled: loadWs() !== undefined });

/**
 * A result that accepts a WebSocket, and calls `onOpen` with it. The request has passed its guards
 * by then, and `ctx` and the request's services last until the socket closes. A request that asks
 * for no WebSocket gets 426. Needs the package `ws`.
 */
export function socket(onOpen: (ws: WebSocket, ctx: Context) => unknown): Result {
  if (typeof onOpen !== 'function') {
    throw new TypeError('socket() takes a function, as in socket((ws, ctx) => { … }).');
  }
  return new Result({ kind: 'socket', accept: (ctx) => acceptLater(ctx as KernelContext, onOpen) });
}
