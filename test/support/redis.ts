import { createClient } from 'redis';
import { folderWith } from './folders.js';
import { findProgram } from './needs.js';
import { freePort, startProcess } from './process.js';

/** A Redis of its own for the test `t`, on loopback. Its data survives `stop` and `start`. */
export async function startRedis(t, flags = []) {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--dir', folderWith(), ...flags];
  let server;
  const redis = {
    url,
    async start() {
      server = startProcess(t, findProgram('redis-server'), args);
      await server.waitFor(/Ready to accept connections/);
    },
    stop: () => server.stop('SIGTERM'),
    signal: (name) => server.signal(name),
    async command(...words) {
      const client = await createClient({ url }).connect();
      return client.sendCommand(words).finally(() => client.destroy());
    },
  };
  await redis.start();
  return redis;
}
