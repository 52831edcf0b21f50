import assert from 'node:assert/strict';
import { EventEmitter, on, once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Get, RequestMapping, events } from 'foyer-mvc';
import { until } from '../support/process.js';
import { serve } from '../support/serve.js';
import { openWire } from './wire.js';

async function feed(t, makeSource) {
  @RequestMapping()
  class Feed {
    @Get('/feed')
    async feed(ctx) {
      return events(await makeSource(ctx));
    }
  }
  const site = await serve(t, { classes: [Feed] });
  async function subscribe() {
    const wire = await openWire(t, site.app.url);
    wire.get('/feed');
    await wire.waitFor(/\r\n\r\n/);
    return wire;
  }
  return { ...site, subscribe };
}

test('values become events, and no text can forge a field', async (t) => {
  const cases = [
    ['plain', 'data: plain'],
    ['', 'data: '],
    [' a\r\nb\rc\n\nevent: x', 'data:  a\ndata: b\ndata: c\ndata: \ndata: event: x'],
    [{ event: 'sold', id: 7, retry: 50, data: [1] }, 'event: sold\nid: 7\nretry: 50\ndata: [1]'],
    [{ event: 'a\ndata: x', id: undefined, data: 'b' }, 'event: a data: x\ndata: b'],
    [{ id: 1, name: 'Tea' }, 'data: {"id":1,"name":"Tea"}'],
    [{ data: 1, page: 2 }, 'data: {"data":1,"page":2}'],
    [{ id: null, event: null, retry: null, data: null }, 'data: null'],
    [{ id: 0, data: { id: 7n } }, 'id: 0\ndata: {"id":"7"}'],
    [42, 'data: 42'],
  ];
  const { get } = await feed(t, () => Readable.from(cases.map(([value]) => value)));
  const { text, headers } = await get('/feed');
  assert.match(headers['content-type'], /^text\/event-stream/);
  assert.equal(text, cases.map(([, event]) => `${event}\n\n`).join(''));
});

test('a waiting iterator is ended when its client leaves', async (t) => {
  const orders = new EventEmitter();
  const { subscribe, logs } = await feed(t, () => on(orders, 'placed'));
  const wire = await subscribe();
  orders.emit('placed', 'tea');
  await wire.waitFor(/data: \["tea"\]/);
  wire.socket.destroy();
  await until(() => orders.listenerCount('placed') === 0);
  assert.ok(logs.every(({ level }) => level < 40));
});

test('a waiting stream is destroyed when its client leaves', async (t) => {
  const source = new PassThrough({ objectMode: true });
  const { subscribe } = await feed(t, () => source);
  (await subscribe()).socket.destroy();
  await until(() => source.destroyed);
});

test('an iterator is ended when its client left before the handler returned', async (t) => {
  const orders = new EventEmitter();
  const { app } = await feed(t, async (ctx) => {
    const source = on(orders, 'placed');
    await once(ctx.res, 'close');
    return source;
  });
  const wire = await openWire(t, app.url);
  wire.get('/feed');
  await until(() => orders.listenerCount('placed') === 1);
  wire.socket.destroy();
  await until(() => orders.listenerCount('placed') === 0);
});

test('a HEAD request leaves no iterator behind', async (t) => {
  const orders = new EventEmitter();
  const { send } = await feed(t, () => on(orders, 'placed'));
  assert.equal((await send('HEAD', '/feed')).status, 200);
  await until(() => orders.listenerCount('placed') === 0);
});

test('closing ends every stream in good order, even one that waits for ever', async (t) => {
  const { app, subscribe, logs } = await feed(t, async function* () {
    yield await new Promise(() => {});
  });
  const wires = await Promise.all(Array.from({ length: 12 }, subscribe));
  await app.close();
  for (const wire of wires) assert.match(await wire.closed, /\r\n0\r\n\r\n$/);
  assert.ok(logs.every(({ level }) => level < 40));
});

test('a client that does not read holds the source back', async (t) => {
  let produced = 0;
  const { app } = await feed(t, async function* () {
    while (++produced < 5000) yield 'x'.repeat(65_536);
  });
  const wire = await openWire(t, app.url);
  wire.socket.pause();
  wire.get('/feed');
  await until(async () => produced > 0 && (await sleep(200, produced)) === produced);
  assert.ok(produced < 1000, `produced ${produced}`);
  wire.socket.destroy();
});

test('a source that throws breaks off its stream, and is logged', async (t) => {
  const { get, logs } = await feed(t, async function* () {
    yield 'first';
    throw new Error('The feed is broken');
  });
  await assert.rejects(get('/feed'), { code: 'ECONNRESET' });
  await until(() => JSON.stringify(logs).includes('The feed is broken'));
});

test('a quiet stream gets heartbeats, and then its next event', async (t) => {
  const orders = new EventEmitter();
  const { subscribe } = await feed(t, () => on(orders, 'placed'));
  t.mock.timers.enable({ apis: ['setInterval'] });
  const wire = await subscribe();
  t.mock.timers.tick(15_000);
  await wire.waitFor(/\n:\n\n/);
  orders.emit('placed', 'tea');
  await wire.waitFor(/data: \["tea"\]/);
  wire.socket.destroy();
  await until(() => orders.listenerCount('placed') === 0);
});
