import { setImmediate as nextTurn } from 'node:timers/promises';
import { Refusal } from '../http/errors.js';
import { isHandshake } from '../http/handshake.js';
import type { KernelContext } from '../kernel/compiled-model.js';
import { checkCrossSite } from '../security/cross-site.js';
import { Admission } from './admission.js';
import { serveSocket, type OnOpen } from './connection.js';
import { upgrade } from './upgrade.js';

/**
 * Sets the status 101. The socket opens when the answer would be sent, so that filters and
 * middleware can still give another, and a new session gets its cookie.
 */
export function acceptLater(ctx: KernelContext, onOpen: OnOpen): void {
  const { exchange } = ctx;
  if (!asksForWebSocket(ctx)) throw upgradeRequired(ctx);
  // The guards have done this, unless the handler itself has only now imported foyer-mvc/ws.
  checkCrossSite(ctx, exchange.found?.route?.handler?.crossOrigins ?? []);

  ctx.status = 101;
  exchange.switchProtocols = async () => {
    // A handler that never waits runs inside Node's parser, which must finish the request first.
    await nextTurn();
    if (exchange.compiled.runtime.closing.aborted) {
      throw new Refusal(503, 'The server is shutting down. Try again shortly.');
    }
    const ws = upgrade(ctx);
    if (ws) await serveSocket(ws, ctx, onOpen, new Admission(ctx));
  };
}

function asksForWebSocket({ req }: KernelContext): boolean {
  const wantsUpgrade = /(^|,)\s*upgrade\s*(,|$)/i.test(req.headers.connection ?? '');
  return isHandshake(req) && wantsUpgrade && req.method === 'GET' && req.httpVersion === '1.1';
}

function upgradeRequired({ req, res }: KernelContext): Refusal {
  const wasStripped = req.method === 'GET' && req.headers['sec-websocket-key'] !== undefined;
  const advice = wasStripped
    ? ' A proxy must use HTTP/1.1, and pass on the headers Upgrade and Connection.'
    : '';
  const refusal = new Refusal(426, `This address takes only WebSocket connections.${advice}`);
  // RFC 9110, 7.8: whoever sends Upgrade names it in Connection too.
  const connection = res.shouldKeepAlive ? 'Upgrade' : 'Upgrade, close';
  refusal.headers = { Upgrade: 'websocket', Connection: connection };
  return refusal;
}
