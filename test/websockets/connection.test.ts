import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Get, json, Limits, RequestMapping, Service, type Context } from 'foyer-mvc';
import { socket } from 'foyer-mvc/ws';
import { preDestroy } from 'inversify';
import { errorsIn } from '../controls/support.js';
import { until } from '../support/process.js';
import { serve } from '../support/serve.js';
import { connect, echo, serveSocket } from './support.js';

function fail(): never {
  throw new Error('secret');
}

test('code that throws or rejects closes its socket with 1011, and is logged', async (t) => {
  const callbacks = {
    throws: fail,
    rejects: async () => fail(),
    listenerThrows: (ws) => ws.on('message', fail),
    listenerRejects: (ws) => ws.once('message', async () => fail()),
    onmessageRejects: (ws) => (ws.onmessage = async () => fail()),
    eventListenerRejects: (ws) =>
      ws.addEventListener('message', { handleEvent: async () => fail() }),
  };
  const { app, logs } = await serveSocket(t, (ws, ctx) => callbacks[ctx.querystring](ws));
  for (const name of Object.keys(callbacks)) {
    const { ws } = await connect(t, `${app.url}/?${name}`);
    ws.send('go');
    const [code, reason] = await once(ws, 'close');
    assert.deepEqual([code, String(reason)], [1011, 'Internal Server Error'], name);
  }
  assert.deepEqual(
    errorsIn(logs).map(({ err, route }) => `${route} ${err.message}`),
    Object.keys(callbacks).map(() => 'Live.open secret'),
  );
});

test('listeners in the style of browsers can be replaced and removed', async (t) => {
  const { app } = await serveSocket(t, (ws) => {
    const removed = () => ws.send('removed');
    ws.addEventListener('message', removed);
    ws.removeEventListener('message', removed);
    ws.onmessage = () => ws.send('replaced');
    ws.onmessage = ({ data }) => ws.send(data);
  });
  assert.equal(await (await connect(t, app.url)).ask('hi'), 'hi');
});

test('a broken frame or a reset ends only that socket', async (t) => {
  const codes = [];
  const { app, logs } = await serveSocket(t, (ws) => echo(ws.on('close', (c) => codes.push(c))));
  const [healthy, garbled, reset] = await Promise.all([1, 2, 3].map(() => connect(t, app.url)));
  garbled.ws.send(Buffer.from([0xff]), { binary: false });
  assert.equal(await garbled.closed, 1007);
  reset.response.socket.resetAndDestroy();
  await until(() => codes.length === 2);
  assert.equal(await healthy.ask('still here'), 'still here');
  assert.deepEqual(errorsIn(logs), []);
});

test('a message is bounded by the limit of a body, of the application or the route', async (t) => {
  @RequestMapping()
  class Live {
    @Get('/100') usual() {
      return socket(echo);
    }
    @Get('/500') @Limits({ body: 500 }) larger() {
      return socket(echo);
    }
  }
  const { app } = await serve(t, { classes: [Live], limits: { body: 100 } });
  for (const limit of [100, 500]) {
    const { ws, ask, closed } = await connect(t, `${app.url}/${limit}`);
    assert.equal((await ask('x'.repeat(limit))).length, limit);
    ws.send('x'.repeat(limit + 1));
    assert.equal(await closed, 1009);
  }
});

test('messages wait, within the limit, for an async callback to listen', async (t) => {
  let load;
  const loaded = new Promise((resolve) => (load = resolve));
  const onOpen = async (ws) => {
    await loaded;
    if (ws.readyState !== ws.OPEN) return;
    ws.send(`first ${(await once(ws, 'message'))[0]}`);
    await sleep(1);
    echo(ws);
  };
  const { app } = await serveSocket(t, onOpen, { limits: { body: 10 } });
  const [patient, flooding] = [await connect(t, app.url), await connect(t, app.url)];
  for (const message of ['a', 'b', 'c']) patient.ws.send(message);
  patient.ws.ping();
  await once(patient.ws, 'pong');
  for (const message of ['123456', '123456']) flooding.ws.send(message);
  assert.equal(await flooding.closed, 1009);

  load();
  const answers = [await patient.next(), await patient.next(), await patient.next()];
  assert.deepEqual(answers, ['first a', 'b', 'c']);
});

test('request services last until the socket has closed and its listeners have ended', async (t) => {
  const steps = [];
  @Service({ scope: 'request' })
  class Line {
    @preDestroy() end() {
      steps.push('destroyed');
    }
  }
  @RequestMapping()
  class Live {
    constructor(readonly line: Line) {}
    @Get() open() {
      return socket(async (ws, ctx) => {
        echo(ws);
        ws.on('close', () => sleep(30).then(() => steps.push('closed')));
        await sleep(3_600_000, undefined, { signal: ctx.signal }).finally(() => steps.push('left'));
      });
    }
  }
  const { app, logs } = await serve(t, { classes: [Live] });
  const { ws, ask } = await connect(t, app.url);
  await ask('hi');
  assert.deepEqual(steps, []);
  ws.close();
  await until(() => steps.includes('destroyed'));
  assert.deepEqual(steps, ['left', 'closed', 'destroyed']);
  assert.deepEqual(errorsIn(logs), []);
});

test('what a listener writes to the session is stored, and cannot begin one in silence', async (t) => {
  @RequestMapping()
  class Live {
    @Get('/note') note(ctx: Context) {
      return json((ctx.session.note ??= 'none'));
    }
    @Get() open() {
      return socket((ws, ctx) => ws.on('message', (data) => (ctx.session.note = String(data))));
    }
  }
  const { app, get, logs } = await serve(t, { classes: [Live] });
  const headers = { cookie: (await get('/note')).cookie };
  const { ws } = await connect(t, app.url, { headers });
  for (const note of ['one', 'two']) {
    ws.send(note);
    await until(async () => (await get('/note', { headers })).json === note);
  }

  const stranger = await connect(t, app.url);
  stranger.ws.send('lost');
  assert.equal(await stranger.closed, 1011);
  assert.match(errorsIn(logs)[0].err.message, /A session cannot begin after/);
});

test('shutdown closes with 1001, and does not wait for a peer that is silent', async (t) => {
  const { app, logs } = await serveSocket(t, echo);
  const clients = await Promise.all(Array.from({ length: 12 }, () => connect(t, app.url)));
  clients.pop().ws.pause();
  await app.close();
  for (const { closed } of clients) assert.equal(await closed, 1001);
  assert.deepEqual(
    logs.filter(({ level }) => level >= 40),
    [],
  );
});
