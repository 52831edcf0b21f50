import { once } from 'node:events';
import { connect } from 'node:net';
import { until } from '../support/process.js';

/** A bare connection to an application, for what an HTTP client would not do. */
export async function openWire(t, url) {
  const { hostname, port } = new URL(url);
  const socket = connect(port, hostname);
  t.after(() => socket.destroy());
  await once(socket, 'connect');
  const wire = {
    socket,
    text: '',
    closed: new Promise((resolve) => socket.once('close', () => resolve(wire.text))),
    write: (text) => socket.write(text),
    get: (path) => socket.write(`GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`),
    waitFor: (pattern) =>
      until(
        () => pattern.test(wire.text),
        () => `${pattern} in ${wire.text}`,
      ),
  };
  socket.setEncoding('utf8').on('data', (text) => (wire.text += text));
  socket.on('error', () => socket.destroy());
  return wire;
}
