import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { createSecureContext, createServer as createTlsServer } from 'node:tls';
import { redisSessions } from 'foyer-mvc/redis';
import { makeCertificate } from '../../support/certificate.js';
import { folderWith, repository } from '../../support/folders.js';
import { needs } from '../../support/needs.js';
import { startProcess, until } from '../../support/process.js';
import { connected, startRedis, startRedisPair } from '../../support/redis.js';
import { buyer, logIn, set, stage, userOf } from '../stage.js';
import { outagesIn, recovered } from './outages.js';
import { createClient } from 'redis';

const using = (t, urlOrClient, options) =>
  stage(t, { sessions: { store: redisSessions(urlOrClient, options) } });

/** Passes each new connection to `proxy.target` after `proxy.delayMs`, as a load balancer does. */
async function startProxy(t, target, listen = createServer) {
  const proxy = { target, delayMs: 0, connections: 0 };
  const server = listen((socket) => {
    proxy.connections++;
    socket.on('error', () => {});
    t.after(() => socket.destroy());
    setTimeout(() => {
      const upstream = connect(proxy.target.port, '127.0.0.1').on('error', () => socket.destroy());
      socket.pipe(upstream).pipe(socket);
    }, proxy.delayMs).unref();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const { port } = server.address();
  return Object.assign(proxy, { port, url: `redis://127.0.0.1:${port}` });
}

async function assertKeepsLogin({ visitor }) {
  const client = visitor();
  await until(async () => (await client.run(logIn)).status === 200);
  assert.deepEqual(await client.read(userOf), buyer);
  return client;
}

describe('the connection to Redis', needs('redis-server'), () => {
  const ways = {
    'a URL': (t, url) => url,
    'a client': (t, url) => connected(t, createClient({ url })),
  };
  for (const [way, targetOf] of Object.entries(ways)) {
    test(`follows a failover that leaves it with a replica, given ${way}`, async (t) => {
      const { master, replica, replicated } = await startRedisPair(t);
      const proxy = await startProxy(t, master);
      const client = await assertKeepsLogin(await using(t, await targetOf(t, proxy.url)));
      await replicated();
      await replica.command('REPLICAOF', 'NO', 'ONE');
      await master.command('REPLICAOF', '127.0.0.1', replica.port);
      assert.equal((await client.run(userOf)).status, 503);

      proxy.target = replica;
      await recovered(client);
      await client.run(set({ after: true }));
      assert.deepEqual(await client.read((ctx) => [ctx.user, ctx.session]), [
        buyer,
        { after: true },
      ]);
    });

    test(`leaves a frozen master for the one that took its address, given ${way}`, async (t) => {
      const { master, replica, replicated } = await startRedisPair(t);
      const proxy = await startProxy(t, master);
      const client = await assertKeepsLogin(await using(t, await targetOf(t, proxy.url)));
      await replicated();
      master.signal('SIGSTOP');
      assert.equal((await client.run(userOf)).status, 503);
      await replica.command('REPLICAOF', 'NO', 'ONE');
      proxy.target = replica;
      await recovered(client);
      assert.deepEqual(await client.read(userOf), buyer);
    });
  }

  for (const delayMs of [1200, 3000]) {
    test(`may take ${delayMs} ms to open`, async (t) => {
      const proxy = Object.assign(await startProxy(t, await startRedis(t)), { delayMs });
      await assertKeepsLogin(await using(t, proxy.url));
    });
  }

  test('may be a unix socket', async (t) => {
    const path = join(folderWith(), 'r@1.sock');
    const redis = await startRedis(t, ['--unixsocket', path]);
    for (const url of [
      `unix://${path}`,
      `unix:${path}`,
      `redis+unix://${path}`,
      path,
      `unix://${path}?db=2`,
    ]) {
      await assertKeepsLogin(await using(t, url));
    }
    assert.match(await redis.command('INFO', 'keyspace'), /db0:keys=4.*db2:keys=1/s);
  });

  test('names the server in TLS', needs('openssl'), async (t) => {
    const { key, cert, certFile } = makeCertificate();
    const SNICallback = (name, done) =>
      done(null, name === 'localhost' && createSecureContext({ key, cert }));
    const listen = (accept) => createTlsServer({ SNICallback }, accept);
    const { port } = await startProxy(t, await startRedis(t), listen);
    const script = `
      const store = (await import('foyer-mvc/redis')).redisSessions('rediss://localhost:${port}');
      await store.create('a', { kept: 'yes' }, 60_000);
      console.log(await store.load('a', 60_000));`;
    const running = startProcess(t, process.execPath, ['--input-type=module', '--eval', script], {
      cwd: repository,
      env: { NODE_EXTRA_CA_CERTS: certFile },
    });
    assert.deepEqual([await running.exited, running.output], [0, "{ kept: 'yes' }\n"]);
  });

  test("needs only the manual's commands, and names them at start-up if one is denied", async (t) => {
    const redis = await startRedis(t);
    const url = `${redis.url.replace('//', `//shop:${encodeURIComponent('50%/#')}@`)}`;
    const rules = '~foyer:* +eval +exists +hgetall +hset +hdel +pexpire +del';
    const allow = (...more) =>
      redis.command(
        'ACL',
        'SETUSER',
        'shop',
        'reset',
        'on',
        '>50%/#',
        ...rules.split(' '),
        ...more,
      );

    await allow();
    const client = await assertKeepsLogin(await using(t, url));
    for (const action of [set({ a: 1 }), set({ a: undefined }), (ctx) => ctx.logout()]) {
      assert.equal((await client.run(action)).status, 200);
    }

    for (const denial of ['-eval', '-hgetall', '-pexpire', 'resetkeys']) {
      await allow(denial);
      const { logs } = await using(t, url);
      const { err } = await until(() => logs.find((entry) => entry.err));
      assert.ok(err.message.includes(rules), `${denial}: ${err.message}`);
    }
  });

  test('a Redis that is out of memory is one outage, in which users read and log out', async (t) => {
    const redis = await startRedis(t);
    const site = await using(t, redis.url);
    const [client, leaving] = [await assertKeepsLogin(site), await assertKeepsLogin(site)];
    await redis.command('CONFIG', 'SET', 'maxmemory', '1');
    for (const count of [1, 2, 3]) {
      assert.equal((await client.run(set({ count }))).status, 503);
      assert.deepEqual(await client.read(userOf), buyer);
    }
    assert.equal((await leaving.run((ctx) => ctx.logout())).status, 200);
    assert.equal((await site.visitor().run(logIn)).status, 503);
    assert.deepEqual(outagesIn(site.logs), ['failed']);
    assert.match(JSON.stringify(site.logs), /OOM/);

    await redis.command('CONFIG', 'SET', 'maxmemory', '0');
    await client.run(set({ count: 4 }));
    assert.deepEqual(outagesIn(site.logs), ['failed', 'answers']);
  });
});

test('a password that would break the URL is named as the cause, and not repeated', () => {
  for (const [password, escaped] of [
    ['secret%', '%25'],
    ['%zzsecret', '%25'],
    ['secret%ff', '%25'],
    ['12#secret', '%23'],
    ['12?secret', '%3F'],
    ['secret/a', '%2F'],
  ]) {
    const isHelpful = ({ message }) => message.includes(`"${escaped}"`) && !/secret/.test(message);
    assert.throws(() => redisSessions(`redis://user:${password}@localhost`), isHelpful, password);
  }
});
