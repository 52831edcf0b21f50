import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { forward, Get, Post, RequestMapping, Roles, type Context } from 'foyer-mvc';
import { redisSessions } from 'foyer-mvc/redis';
import { socket } from 'foyer-mvc/ws';
import { heartbeatMs } from '#src/websockets/heartbeat.js';
import { errorsIn, filesWith } from '../controls/support.js';
import { writeFiles } from '../support/folders.js';
import { needs } from '../support/needs.js';
import { until } from '../support/process.js';
import { startRedis } from '../support/redis.js';
import { serve } from '../support/serve.js';
import { connect } from './support.js';

@RequestMapping()
class Chat {
  @Post('/login') async login(ctx: Context) {
    await ctx.login({ id: 'ann', roles: ['member'] });
  }
  @Post('/logout') logout(ctx: Context) {
    return ctx.logout();
  }
  @Get('/chat') @Roles('member') join() {
    return socket((ws, ctx) => ws.on('message', () => ws.send(ctx.user.roles.join())));
  }
  @Get('/lobby') lobby() {
    return forward('/chat');
  }
}

/** A member's socket, whose heartbeat comes only when the test calls for it. */
async function joined(t, options = {}, path = '/chat', clientOptions = {}) {
  const served = await serve(t, { classes: [Chat], files: filesWith(''), ...options });
  const headers = { cookie: (await served.post('/login')).cookie };
  const intervals = t.mock.method(globalThis, 'setInterval');
  const client = await connect(t, served.app.url + path, { headers, ...clientOptions });
  const [tick] = intervals.mock.calls.find((call) => call.arguments[1] === heartbeatMs).arguments;
  intervals.mock.restore();

  /** Resolves when the server has had the client's answer, or has closed the socket. */
  async function beat() {
    tick();
    await Promise.race([once(client.ws, 'ping'), client.closed]);
    client.ws.ping();
    await Promise.race([once(client.ws, 'pong'), client.closed]);
  }
  async function reload(xml) {
    writeFiles(served.root, filesWith(xml));
    await served.app.reload();
  }
  const isOpen = () => client.ws.readyState === client.ws.OPEN;
  return { ...served, ...client, headers, beat, reload, isOpen };
}

test('a peer that answers stays, and one that does not is dropped', async (t) => {
  const live = await joined(t);
  const dead = await joined(t, {}, '/chat', { autoPong: false });
  for (const { beat } of [live, live, live, dead]) await beat();
  assert.ok(dead.isOpen());
  await dead.beat();
  assert.equal(await dead.closed, 1006);
  assert.equal(await live.ask('roles?'), 'member');
});

test('a logout closes with 1008', async (t) => {
  const { post, headers, beat, closed } = await joined(t);
  await post('/logout', { headers });
  await beat();
  assert.equal(await closed, 1008);
});

test('refreshUser changes ctx.user, and a lost role or a closed account closes with 1008', async (t) => {
  for (const last of [{ id: 'ann', roles: ['guest'] }, undefined]) {
    let current = () => ({ id: 'ann', roles: ['member'] });
    const { beat, ask, closed, logs } = await joined(t, { refreshUser: () => current() });
    current = () => ({ id: 'ann', roles: ['member', 'editor'] });
    await beat();
    assert.equal(await ask('roles?'), 'member,editor');

    current = () => assert.fail('The database is down.');
    await beat();
    assert.equal(await ask('roles?'), 'member,editor');
    assert.equal(errorsIn(logs).length, 1);

    current = () => last;
    await beat();
    assert.equal(await closed, 1008);
  }
});

test('a reload keeps a socket, also on a route that it moves', async (t) => {
  const { app, headers, beat, ask, reload } = await joined(t);
  for (const xml of ['', '<request ref="Chat.join" path="/talk" redirectOld="true"/>']) {
    await reload(xml);
    await beat();
    assert.equal(await ask('roles?'), 'member');
  }
  assert.equal(await (await connect(t, `${app.url}/talk`, { headers })).ask('roles?'), 'member');
});

test('a reload that shuts its user out closes with 1008', async (t) => {
  const cases = [
    ['/chat', '<request ref="Chat.join"><security role="admin"/></request>'],
    ['/chat', '<request ref="Chat.join" disabled="true"/>'],
    ['/chat', '<request ref="Chat.join" path="/in/chat"/><guard pattern="/in/*" role="admin"/>'],
    ['/chat', '<path pattern="/*"><unavailable/></path>'],
    ['/lobby', '<request ref="Chat.lobby"><security role="admin"/></request>'],
    ['/lobby', '<request ref="Chat.join"><security role="admin"/></request>'],
  ];
  for (const [path, xml] of cases) {
    const { beat, closed, reload, isOpen } = await joined(t, {}, path);
    await reload(xml);
    await beat();
    assert.ok(!isOpen(), xml);
    assert.equal(await closed, 1008);
  }
});

test('heartbeats do not keep an idle session alive', async (t) => {
  const { beat, closed, isOpen } = await joined(t, { sessions: { timeoutMinutes: 0.05 } });
  await until(async () => (await beat(), !isOpen()));
  assert.equal(await closed, 1008);
});

test(
  'with Redis, only messages renew the session, and an outage closes nothing',
  needs('redis-server'),
  async (t) => {
    const redis = await startRedis(t);
    const sessions = { store: redisSessions(redis.url) };
    const { beat, ask, closed, isOpen, logs, headers, post } = await joined(t, { sessions });
    const [key] = await redis.command('KEYS', '*');
    const hasBeenRenewed = async () => (await redis.command('TTL', key)) > 600;
    await redis.command('EXPIRE', key, 600);
    await beat();
    await sleep(50);
    assert.ok(!(await hasBeenRenewed()));
    await ask('roles?');
    await until(async () => (await beat(), hasBeenRenewed()));

    await redis.stop();
    await until(async () => (await beat(), errorsIn(logs).length > 0));
    assert.equal(await ask('roles?'), 'member');

    await redis.start();
    await until(async () => (await post('/logout', { headers })).status === 204);
    await until(async () => (await beat(), !isOpen()));
    assert.equal(await closed, 1008);
  },
);
