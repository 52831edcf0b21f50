import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Sessions } from '#src/sessions/sessions.js';
import { redisSessions } from 'foyer-mvc/redis';
import { pino } from 'pino';
import { createClient, createCluster, createSentinel, RESP_TYPES } from 'redis';
import { needs } from '../../support/needs.js';
import { until } from '../../support/process.js';
import {
  connected,
  startClusterReplica,
  startRedis,
  startRedisCluster,
  startRedisSentinel,
} from '../../support/redis.js';
import { buyer, logIn, set, stage, userOf } from '../stage.js';
import { outagesIn, recovered } from './outages.js';

const using = (t, urlOrClient, options) =>
  stage(t, { sessions: { store: redisSessions(urlOrClient, options) } });

const fates = [
  ['dies', 'SIGKILL'],
  ['freezes', 'SIGSTOP'],
];

async function loggedIn({ visitor }) {
  const client = visitor();
  await until(async () => (await client.run(logIn)).status === 200);
  return client;
}

describe('a client of the application', needs('redis-server'), () => {
  test('is used as it is, and stays open after the application has closed', async (t) => {
    const redis = await startRedis(t);
    const commandOptions = { typeMapping: { [RESP_TYPES.BLOB_STRING]: Buffer } };
    const given = await connected(t, createClient({ url: redis.url, RESP: 2, commandOptions }));
    const site = await using(t, given);
    assert.deepEqual(await (await loggedIn(site)).read(userOf), buyer);
    assert.equal((await given.clientList()).length, 1);
    await site.app.close();
    assert.equal(await given.ping(), 'PONG');
  });

  test('need not be connected, and may be later', async (t) => {
    const given = createClient({ url: (await startRedis(t)).url, database: 3 });
    const client = await loggedIn(await using(t, given));
    await connected(t, given);
    assert.equal(await given.dbSize(), 1);
    assert.deepEqual(await client.read(userOf), buyer);
  });

  test("prefixes keep applications apart, and follow the client's own", async (t) => {
    const redis = await startRedis(t);
    const { cookie } = await loggedIn(await using(t, redis.url, { prefix: 'shop:' }));
    const id = cookie.split('=')[1];
    assert.deepEqual(await redis.command('KEYS', '*'), [`shop:session:${id}`]);
    assert.equal(await (await using(t, redis.url)).visitor(cookie).read(userOf), undefined);

    const given = await connected(t, createClient({ url: redis.url, keyPrefix: 'sh' }));
    const { visitor } = await using(t, given, { prefix: 'op:' });
    assert.deepEqual(await visitor(cookie).read(userOf), buyer);
  });

  test('other features can run scripts under the prefix, and ask whether Redis is up', async (t) => {
    const redis = await startRedis(t);
    const store = redisSessions(redis.url, { prefix: 'shop:' });
    const sessions = new Sessions({ store }, {}, pino({ level: 'silent' }));
    t.after(() => sessions.close());
    const add = () =>
      sessions.redis.run(`return redis.call('INCRBY', KEYS[1], ARGV[1])`, 'n', ['2']);
    assert.deepEqual([await add(), await add(), await sessions.isStoreUp()], [2, 4, true]);
    assert.equal(await redis.command('GET', 'shop:n'), '4');
    await redis.stop();
    await assert.rejects(add());
    assert.equal(await sessions.isStoreUp(), false);
  });
});

describe('a cluster of three', needs('redis-server'), () => {
  test('holds sessions on every node, and a frozen node fails only its own', async (t) => {
    const { nodes, options } = await startRedisCluster(t);
    const site = await using(t, await connected(t, createCluster(options)));
    const clients = [];
    for (let number = 0; number < 40; number++) {
      const client = await loggedIn(site);
      await client.run(set({ number }));
      clients.push(client);
    }
    const keys = await Promise.all(nodes.map((node) => node.command('KEYS', '*')));
    assert.ok(keys.every(({ length }) => length > 0));
    const clientOn = (node) =>
      clients.find(({ cookie }) => keys[node][0].endsWith(cookie.split('=')[1]));

    const other = await using(t, createCluster(options));
    await recovered(other.visitor(clients[0].cookie));
    for (const [number, { cookie }] of clients.entries()) {
      assert.deepEqual(await other.visitor(cookie).read(), { number });
    }

    nodes[1].signal('SIGSTOP');
    for (const node of [1, 1, 0, 2]) {
      assert.equal((await clientOn(node).run(userOf)).status, node === 1 ? 503 : 200);
    }
    nodes[1].signal('SIGCONT');
    await recovered(clientOn(1));
    await clientOn(1).run((ctx) => ctx.logout());
    assert.equal(await nodes[1].command('DBSIZE'), keys[1].length - 1);
  });

  for (const [fate, signal] of fates) {
    test(`keeps logins when a master ${fate} and its replica takes over`, async (t) => {
      const { nodes, options } = await startRedisCluster(t);
      const replica = await startClusterReplica(t, nodes);
      const given = await connected(t, createCluster(options));
      const sites = [await using(t, given), await using(t, createCluster(options))];
      const { cookie } = await until(async () => {
        const client = await loggedIn(sites[0]);
        return (await nodes[0].command('DBSIZE')) === 1 && client;
      });
      const clients = sites.map(({ visitor }) => visitor(cookie));
      for (const client of clients) await recovered(client);
      await until(async () => (await replica.command('DBSIZE')) === 1);

      nodes[0].signal(signal);
      await replica.takeOver();
      for (const client of clients) {
        await recovered(client);
        assert.deepEqual(await client.read(userOf), buyer);
      }
    });
  }
});

describe('a sentinel', needs('redis-server', 'redis-sentinel'), () => {
  for (const [fate, signal] of fates) {
    test(`keeps logins when the master ${fate}`, async (t) => {
      const { options, replica, failOver } = await startRedisSentinel(t);
      const given = await connected(t, createSentinel(options));
      const sites = [await using(t, given), await using(t, createSentinel(options))];
      const clients = await Promise.all(sites.map(loggedIn));

      const failedOver = failOver(signal);
      await until(async () => (await clients[0].run(userOf)).status === 503);
      await failedOver;
      for (const client of clients) {
        await recovered(client);
        await client.run(set({ after: true }));
        assert.deepEqual(await client.read((ctx) => [ctx.user, ctx.session]), [
          buyer,
          { after: true },
        ]);
      }
      assert.equal((await replica.command('KEYS', 'foyer:*')).length, 2);
      assert.deepEqual(outagesIn(sites[0].logs).slice(-2), ['failed', 'answers']);
    });
  }
});

test('what is neither a URL nor a client, and a wrong option, are refused', () => {
  const url = 'redis://localhost';
  assert.throws(() => redisSessions({ url }), /createClient\(\)/);
  assert.throws(() => redisSessions(Promise.resolve(createClient())), /await it/);
  assert.throws(() => redisSessions(url, 'shop:'), /not an object/);
  assert.throws(() => redisSessions(url, { prefix: 1 }), /not a string/);
  assert.throws(() => redisSessions(url, { keyPrefix: 'shop:' }), /no option "keyPrefix"/);
});
