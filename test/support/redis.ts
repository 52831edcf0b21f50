import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from 'redis';
import { folderWith } from './folders.js';
import { findProgram } from './needs.js';
import { freePort, startProcess, until } from './process.js';

const host = '127.0.0.1';

async function commandAt(url, words) {
  const client = await createClient({ url, RESP: 2, socket: { reconnectStrategy: false } })
    .on('error', () => {})
    .connect();
  return client.sendCommand(words.map(String)).finally(() => client.destroy());
}

/** A Redis of its own for the test `t`, on loopback. Its data survives `stop` and `start`. */
export async function startRedis(t, flags = []) {
  const port = await freePort();
  const url = `redis://${host}:${port}`;
  const args = ['--bind', host, '--port', String(port), '--dir', folderWith(), ...flags];
  let server;
  const redis = {
    url,
    port,
    async start() {
      server = startProcess(t, findProgram('redis-server'), args);
      await server.waitFor(/Ready to accept connections/);
    },
    stop: (signal = 'SIGTERM') => server.stop(signal),
    signal: (name) => server.signal(name),
    command: (...words) => commandAt(url, words),
  };
  await redis.start();
  return redis;
}

/** A master and its replica. `replicated()` waits until the replica has all that was written. */
export async function startRedisPair(t) {
  const master = await startRedis(t, ['--repl-diskless-sync-delay', '0']);
  const replica = await startRedis(t, ['--replicaof', host, String(master.port)]);
  let marks = 0;
  async function replicated() {
    const mark = String(++marks);
    await master.command('SET', 'replication-mark', mark);
    await until(
      async () => (await replica.command('GET', 'replication-mark').catch(() => {})) === mark,
    );
  }
  await replicated();
  return { master, replica, replicated };
}

/** Three masters, with a third of the slots each. `options` is for `createCluster`. */
export async function startRedisCluster(t, flags = []) {
  const nodes = [];
  for (const [first, last] of [
    [0, 5460],
    [5461, 10922],
    [10923, 16383],
  ]) {
    const busPort = String(await freePort());
    const node = await startRedis(t, [
      '--cluster-enabled',
      'yes',
      '--cluster-port',
      busPort,
      ...flags,
    ]);
    await node.command('CLUSTER', 'ADDSLOTSRANGE', first, last);
    for (const other of nodes) await other.command('CLUSTER', 'MEET', host, node.port, busPort);
    nodes.push(node);
  }
  for (const node of nodes) {
    await until(async () => /cluster_state:ok/.test(await node.command('CLUSTER', 'INFO')));
  }
  return { nodes, options: { rootNodes: nodes.map(({ url }) => ({ url })) } };
}

/** Gives the first master of a cluster a replica. `takeOver()` makes that the master of its slots. */
export async function startClusterReplica(t, [master, ...others]) {
  const flags = ['--cluster-enabled', 'yes', '--cluster-port', String(await freePort())];
  const replica = await startRedis(t, flags);
  await master.command('CONFIG', 'SET', 'repl-diskless-sync-delay', '0');
  await master.command('CLUSTER', 'MEET', host, replica.port, flags.at(-1));
  const masterId = await master.command('CLUSTER', 'MYID');
  await until(() => replica.command('CLUSTER', 'REPLICATE', masterId).catch(() => false));
  await until(async () => /master_link_status:up/.test(await replica.command('INFO')));
  await until(async () => /cluster_known_nodes:4/.test(await replica.command('CLUSTER', 'INFO')));
  // A node that has not heard of the replica by the time its master dies never will.
  for (const node of others) {
    await until(async () => (await node.command('CLUSTER', 'NODES')).includes(`slave ${masterId}`));
  }
  return { ...replica, takeOver: () => replica.command('CLUSTER', 'FAILOVER', 'TAKEOVER') };
}

/**
 * A master, a replica and a sentinel that watches them. `options` is for `createSentinel`.
 * `failOver()` kills the master, and resolves once the sentinel has promoted the replica.
 */
export async function startRedisSentinel(t) {
  const pair = await startRedisPair(t);
  const [name, port, folder] = ['main', await freePort(), folderWith()];
  const settings = [
    `bind ${host}`,
    `port ${port}`,
    `dir "${folder}"`,
    `sentinel monitor ${name} ${host} ${pair.master.port} 1`,
    `sentinel down-after-milliseconds ${name} 2000`,
    `sentinel failover-timeout ${name} 5000`,
  ];
  const file = join(folder, 'sentinel.conf');
  writeFileSync(file, settings.join('\n'));
  const sentinel = startProcess(t, findProgram('redis-sentinel'), [file]);
  await sentinel.waitFor(/\+slave /);
  return {
    ...pair,
    options: { name, sentinelRootNodes: [{ host, port }] },
    async failOver(signal = 'SIGKILL') {
      await pair.replicated();
      pair.master.signal(signal);
      await sentinel.waitFor(/\+switch-master /);
    },
  };
}

/** Connects a client, cluster or sentinel, and closes it after the test `t`. */
export async function connected(t, client) {
  client.on('error', () => {});
  t.after(() => client.isOpen && client.destroy());
  return client.connect();
}
