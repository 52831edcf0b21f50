import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { Body, RequestMapping, Upload, type Context } from 'foyer-mvc';
import { folderWith } from '../support/folders.js';

export const formType = 'application/x-www-form-urlencoded';

export const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');

@RequestMapping()
export class Echo {
  @RequestMapping('/echo')
  echo(@Body() body: unknown) {
    return Buffer.isBuffer(body) ? { bytes: body.toString('hex') } : { body };
  }

  @RequestMapping('/files')
  async files(@Upload('file') uploads: Upload[], ctx: Context) {
    const describe = async (upload) => {
      const { name, type, size } = upload;
      return { name, type, size, digest: digest(await upload.buffer()) };
    };
    return { fields: ctx.request.body, files: await Promise.all(uploads.map(describe)) };
  }
}

/** Request options for parts such as `{ name, value, file?, type?, head? }`. */
export function multipart(parts, boundary = 'boundary') {
  const chunks = parts.flatMap(({ name = 'file', value = '', file, type, head }) => [
    `--${boundary}\r\n`,
    head ?? `Content-Disposition: form-data; name="${name}"`,
    file === undefined ? '' : `; filename="${file}"`,
    type ? `\r\nContent-Type: ${type}` : '',
    '\r\n\r\n',
    value,
    '\r\n',
  ]);
  return {
    headers: { 'content-type': `multipart/form-data; boundary=${boundary}` },
    body: Buffer.concat([...chunks, `--${boundary}--\r\n`].map((chunk) => Buffer.from(chunk))),
  };
}

export function withHeaders(options, headers) {
  return { ...options, headers: { ...options.headers, ...headers } };
}

export const chunked = (options) => withHeaders(options, { 'transfer-encoding': 'chunked' });

/** Makes an empty folder the temporary one during the test `t`, and gives a way to list it. */
export function watchTemporaryFolder(t) {
  const folder = folderWith();
  const before = process.env.TMPDIR;
  process.env.TMPDIR = folder;
  t.after(() => (before ? (process.env.TMPDIR = before) : delete process.env.TMPDIR));
  return () => readdirSync(folder).filter((name) => name.startsWith('foyer-upload-'));
}

/** Sends the head of a POST on a connection of its own, and leaves the body to the test. */
export async function beginPost(t, app, path, headers) {
  const { hostname, port } = new URL(app.url);
  const socket = connect({ host: hostname, port, noDelay: true });
  t.after(() => socket.destroy());
  await once(socket, 'connect');
  const connection = { socket, received: '' };
  socket.setEncoding('utf8').on('data', (text) => (connection.received += text));
  const lines = Object.entries({ host: hostname, ...headers }).map((pair) => pair.join(': '));
  socket.write([`POST ${path} HTTP/1.1`, ...lines, '', ''].join('\r\n'));
  return connection;
}
