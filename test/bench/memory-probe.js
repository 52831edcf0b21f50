// A server in a child process that reports its memory after a collection, and clients for it.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent } from 'node:http';
import { fileURLToPath } from 'node:url';
import { bootstrap } from 'foyer-mvc';

const rounds = 10;
const connections = 32;

/** In the child. `moreFigures` adds to each report. */
export async function serveAndReport(options, moreFigures = () => ({})) {
  const app = await bootstrap({ ...options, host: '127.0.0.1', port: 0, logger: false });
  process.on('disconnect', () => app.close());
  process.on('message', () => {
    globalThis.gc();
    process.send({ ...moreFigures(), ...process.memoryUsage() });
  });
  process.send(app.url);
}

/** Calls `request(url, agent)` `total` times, and prints a line after each tenth of them. */
export async function measureRounds({ script, args = [], total, request, describe }) {
  const server = fork(fileURLToPath(script), args, { execArgv: ['--expose-gc'] });
  const agent = new Agent({ keepAlive: true });
  const mebibytes = (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MiB`;
  try {
    const [url] = await once(server, 'message');
    for (let round = 1; round <= rounds; round++) {
      await repeat(total / rounds, () => request(url, agent));
      server.send('measure');
      const [figures] = await once(server, 'message');
      const memory = `heap ${mebibytes(figures.heapUsed)}, resident ${mebibytes(figures.rss)}`;
      const remark = await describe(figures, url, agent);
      console.log(`${(total / rounds) * round} requests: ${remark}, ${memory}`);
    }
  } finally {
    agent.destroy();
    server.kill();
  }
}

async function repeat(count, work) {
  let left = count;
  const client = async () => {
    while (left-- > 0) await work();
  };
  await Promise.all(Array.from({ length: connections }, client));
}
