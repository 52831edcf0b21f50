import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Get, Post, RateLimit, RequestMapping } from 'foyer-mvc';
import { redisSessions } from 'foyer-mvc/redis';
import { createCluster, createSentinel } from 'redis';
import { needs } from '../support/needs.js';
import { until } from '../support/process.js';
import {
  connected,
  startRedis,
  startRedisCluster,
  startClusterReplica,
  startRedisSentinel,
} from '../support/redis.js';
import { serve } from '../support/serve.js';
import { statusesOf, warningsIn } from './support.js';

@RequestMapping()
class Limited {
  @Get('/many') @RateLimit({ to: 25, per: '1h' }) many() {}
  @Get('/few/:name') @RateLimit({ to: 3, per: '1h', by: 'field:name' }) few() {}
  @Post('/login/:name') @RateLimit({ to: 1, per: '1h', by: 'field:name' }) async login(ctx) {
    await ctx.login({ id: 1, roles: [] });
  }
}

const withRedis = needs('redis-server');

async function instanceOn(t, redis, options) {
  const instance = await serve(t, {
    classes: [Limited],
    sessions: { store: redisSessions(redis, options) },
  });
  await until(async () => (await instance.post(`/login/${Math.random()}`)).status === 204);
  return instance;
}

async function admittedAtOnce(instances, path, times) {
  const turns = Array.from({ length: times }, (_, turn) => instances[turn % instances.length]);
  const statuses = (await Promise.all(turns.map(({ get }) => get(path)))).map(
    ({ status }) => status,
  );
  assert.ok(statuses.every((status) => status === 204 || status === 429));
  return statuses.filter((status) => status === 204).length;
}

test('two instances admit exactly the limit between them', withRedis, async (t) => {
  const redis = await startRedis(t);
  const both = [await instanceOn(t, redis.url), await instanceOn(t, redis.url)];
  assert.equal(await admittedAtOnce(both, '/many', 100), 25);
  assert.deepEqual(
    await statusesOf(4, (turn) => both[turn % 2].post('/login/bo')),
    [204, 204, 204, 204],
  );

  const stranger = await instanceOn(t, redis.url, { prefix: 'other:' });
  assert.equal((await stranger.get('/many')).status, 204);
});

test(
  'a stored count expires, has a version, and hides the value of a field',
  withRedis,
  async (t) => {
    const redis = await startRedis(t);
    const { get } = await instanceOn(t, redis.url);
    await redis.command('FLUSHALL');
    await get('/few/bo@example.org');
    const [key] = await redis.command('KEYS', '*');
    assert.match(key, /^foyer:rate:1:[\w-]{20}:[\w-]{20}$/);
    assert.equal(await redis.command('GET', key), '1');
    assert.ok((await redis.command('PTTL', key)) > 3_000_000);
  },
);

test('while Redis is down, each process goes on counting for itself', withRedis, async (t) => {
  const redis = await startRedis(t);
  const { get, logs } = await instanceOn(t, redis.url);
  assert.deepEqual(await statusesOf(2, () => get('/few/bo')), [204, 204]);
  await redis.stop();
  assert.deepEqual(await statusesOf(2, () => get('/few/bo')), [204, 429]);
  assert.deepEqual(await statusesOf(4, () => get('/few/al')), [204, 204, 204, 429]);
  assert.equal(warningsIn(logs).filter(({ msg }) => /rate limits alone/.test(msg)).length, 1);

  await redis.start();
  await until(async () => {
    await get('/few/cy');
    return logs.some(({ msg }) => msg === 'Rate limits count in Redis again');
  });
});

test('limits work on a cluster', withRedis, async (t) => {
  const { options } = await startRedisCluster(t);
  const open = async () => instanceOn(t, await connected(t, createCluster(options)));
  const both = [await open(), await open()];
  for (const name of 'abcdef') assert.equal(await admittedAtOnce(both, `/few/${name}`, 8), 3);
});

test('counts survive the failover of a master in a cluster', withRedis, async (t) => {
  const { nodes, options } = await startRedisCluster(t);
  const replica = await startClusterReplica(t, nodes);
  const open = async () => instanceOn(t, await connected(t, createCluster(options)));
  const [one, other] = [await open(), await open()];
  await nodes[0].command('FLUSHALL');
  const name = await until(async () => {
    const candidate = Math.random();
    await statusesOf(2, () => one.get(`/few/${candidate}`));
    return (await nodes[0].command('DBSIZE')) === 1 && candidate;
  });
  const [key] = await nodes[0].command('KEYS', '*');
  const offsetOf = async (node) => /master_repl_offset:(\d+)/.exec(await node.command('INFO'))[1];
  await until(async () => (await offsetOf(replica)) === (await offsetOf(nodes[0])));

  nodes[0].signal('SIGKILL');
  await replica.takeOver();
  await until(async () => {
    await other.get(`/few/${Math.random()}`);
    return (await replica.command('DBSIZE')) > 1;
  });
  assert.deepEqual(await statusesOf(2, () => other.get(`/few/${name}`)), [204, 429]);
  assert.equal(await replica.command('GET', key), '3');
});

test("limits need only the manual's commands, and the log names them", withRedis, async (t) => {
  const redis = await startRedis(t);
  const url = redis.url.replace('//', '//shop:secret@');
  const ofSessions = '~foyer:* +eval +exists +hgetall +hset +hdel +pexpire +del';
  const ofLimits = '+get +set +pttl +incrby';
  await redis.command('ACL', 'SETUSER', 'shop', 'on', '>secret', ...ofSessions.split(' '));
  const { logs } = await instanceOn(t, url);
  assert.ok(logs.some(({ err }) => err?.message.includes(ofLimits)));

  await redis.command('ACL', 'SETUSER', 'shop', ...ofLimits.split(' '));
  const both = [await instanceOn(t, url), await instanceOn(t, url)];
  assert.equal(await admittedAtOnce(both, '/few/bo', 8), 3);
});

test('counts survive the failover of a sentinel', needs('redis-sentinel'), async (t) => {
  const { options, failOver } = await startRedisSentinel(t);
  const open = async () => instanceOn(t, await connected(t, createSentinel(options)));
  const [one, other] = [await open(), await open()];
  assert.deepEqual(await statusesOf(2, () => one.get('/few/bo')), [204, 204]);
  await failOver();
  await until(async () => (await other.post(`/login/${Math.random()}`)).status === 204);
  assert.deepEqual(await statusesOf(2, () => other.get('/few/bo')), [204, 429]);
});
