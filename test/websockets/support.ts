import { once } from 'node:events';
import { Get, RequestMapping } from 'foyer-mvc';
import { socket } from 'foyer-mvc/ws';
import { WebSocket } from 'ws';
import { until } from '../support/process.js';
import { serve } from '../support/serve.js';

export const handshake = {
  connection: 'Upgrade',
  upgrade: 'websocket',
  'sec-websocket-version': '13',
  'sec-websocket-key': Buffer.alloc(16).toString('base64'),
};

export function echo(ws) {
  ws.on('message', (data, isBinary) => ws.send(data, { binary: isBinary }));
}

/** An application whose one route, at `/`, accepts with `onOpen`. */
export function serveSocket(t, onOpen, options = {}) {
  @RequestMapping()
  class Live {
    @Get() open() {
      return socket(onOpen);
    }
  }
  return serve(t, { classes: [Live], ...options });
}

/** An open socket. `next()` gives each message as text, and `closed` resolves to the close code. */
export async function connect(t, url, { protocols = [], ...options } = {}) {
  const ws = new WebSocket(url.replace(/^http/, 'ws'), protocols, options);
  t.after(() => ws.terminate());
  const messages = [];
  ws.on('message', (data) => messages.push(String(data)));
  const closed = new Promise((resolve) => ws.on('close', resolve));
  const [[response]] = await Promise.all([once(ws, 'upgrade'), once(ws, 'open')]);
  const next = () => until(() => messages.length > 0).then(() => messages.shift());
  return { ws, closed, next, response, ask: (message) => (ws.send(message), next()) };
}
