// How much memory a 1 GiB upload adds to a server. After `npm run build`:
//   node test/bench/upload-memory.js
import { fork } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';

const mebibyte = 1024 * 1024;
const uploadSize = 1024 * mebibyte;
const allowedGrowth = 100 * mebibyte;

async function serve() {
  const { bootstrap, Post, RequestMapping, Upload } = await import('foyer-mvc');
  class Receiver {
    receive(upload) {
      return { size: upload.size, peak: process.resourceUsage().maxRSS * 1024 };
    }
  }
  // What TypeScript would emit for the decorators.
  const { prototype } = Receiver;
  Reflect.defineMetadata('design:paramtypes', [Object], prototype, 'receive');
  Upload('file')(prototype, 'receive', 0);
  Post('/')(prototype, 'receive', Object.getOwnPropertyDescriptor(prototype, 'receive'));
  RequestMapping()(Receiver);

  const options = { host: '127.0.0.1', port: 0, logger: false, limits: { upload: uploadSize } };
  const app = await bootstrap({ ...options, classes: [Receiver] });
  process.once('disconnect', () => app.close());
  process.send({ url: app.url, idle: process.memoryUsage.rss() });
}

function* body(boundary) {
  yield `--${boundary}\r\nContent-Disposition: form-data; name="file"; filename="large"\r\n\r\n`;
  const block = randomBytes(mebibyte);
  for (let sent = 0; sent < uploadSize; sent += block.length) yield block;
  yield `\r\n--${boundary}--\r\n`;
}

async function measure() {
  const server = fork(fileURLToPath(import.meta.url), ['serve']);
  const signal = AbortSignal.timeout(300_000);
  try {
    const [{ url, idle }] = await once(server, 'message', { signal });
    const boundary = randomBytes(16).toString('hex');
    const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` };
    const upload = request(url, { method: 'POST', headers, signal, agent: false });
    const [[response]] = await Promise.all([
      once(upload, 'response'),
      pipeline(body(boundary), upload),
    ]);
    const { size, peak } = await json(response);
    if (size !== uploadSize) throw new Error(`The server received ${size} bytes.`);

    const show = (bytes) => `${Math.round(bytes / mebibyte)} MiB`;
    console.log(`idle ${show(idle)}, peak ${show(peak)}, added ${show(peak - idle)}`);
    if (peak - idle >= allowedGrowth) process.exitCode = 1;
  } finally {
    if (server.connected) server.disconnect();
  }
}

await (process.argv[2] === 'serve' ? serve() : measure());
