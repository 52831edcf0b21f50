// Turns a request that came the ordinary way into a WebSocket.
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import { Refusal } from '../http/errors.js';
import type { KernelContext } from '../kernel/compiled-model.js';
import { loadWs } from './package.cjs';

/** `ws` reads its limit as 32 bits, and takes 0 for none. */
const largestLimit = 2 ** 31 - 1;
const writtenByWs =
  /^(connection|upgrade|transfer-encoding|content-(length|type)|sec-websocket-.*)$/;

/** Sends the 101, or throws a refusal having sent nothing. Gives nothing if the client has left. */
export function upgrade({ req, res, exchange }: KernelContext): WebSocket | undefined {
  const ws = loadWs();
  if (!ws) throw new Error('socket() needs the package "ws". Run: npm install ws@8');
  const server = new ws.WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: Math.min(Math.max(exchange.bodySettings.limits.body, 1), largestLimit),
    handleProtocols: (offered) => protocolOf(res, offered),
  });
  server.on('wsClientError', (error) => {
    throw badHandshake(`${error.message}.`);
  });
  server.on('headers', (lines) => {
    if (!res.socket || !req.complete || !takeFromParser(req)) {
      throw badHandshake('It can have no body, and no other request in flight on its connection.');
    }
    // This sends nothing. It runs what waits for the headers, and tells logs the status.
    res.writeHead(101);
    lines.push(...headerLinesOf(res));
  });

  let opened: WebSocket | undefined;
  server.handleUpgrade(req, req.socket, Buffer.alloc(0), (socket) => (opened = socket));
  return opened;
}

/** The one that the handler named in its header, and otherwise the client's first. */
function protocolOf(res: ServerResponse, offered: Set<string>): string | false {
  const [chosen = ''] = [res.getHeader('sec-websocket-protocol') ?? [...offered]].flat();
  return offered.has(String(chosen)) && String(chosen);
}

function badHandshake(reason: string): Refusal {
  const refusal = new Refusal(400, `The WebSocket handshake is not valid. ${reason}`);
  refusal.headers = { 'Sec-WebSocket-Version': '13', Connection: 'close' };
  return refusal;
}

function headerLinesOf(res: ServerResponse): string[] {
  return Object.entries(res.getHeaders())
    .filter(([name]) => !writtenByWs.test(name))
    .flatMap(([name, values]) => [values].flat().map((value) => `${name}: ${value}`));
}

type ParsedRequest = IncomingMessage & { upgrade?: boolean };

/**
 * Makes Node's HTTP parser let go of the connection. A standing listener for `upgrade` would do
 * that too early and too often: Node would drop the body of an `Upgrade: h2c` request, no refusal
 * could be sent as a response, and Foyer does not have the server behind `callback()`. Node asks
 * `req.upgrade` after each piece of input, so an empty piece makes it do its own hand-over now.
 */
function takeFromParser(req: ParsedRequest): boolean {
  // The application's own listener has passed the request on.
  if (req.upgrade) return true;
  const { server } = req.socket as Socket & { server?: Server };
  if (!server) return false;

  let isTaken = false;
  const others = server.rawListeners('upgrade') as (() => void)[];
  server.removeAllListeners('upgrade').on('upgrade', () => (isTaken = true));
  try {
    req.upgrade = true;
    req.socket.emit('data', Buffer.alloc(0));
  } finally {
    req.upgrade = isTaken;
    server.removeAllListeners('upgrade');
    for (const listener of others) server.on('upgrade', listener);
  }
  return isTaken;
}
