import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Get, Post, RequestMapping } from 'foyer-mvc';
import { deferred } from '../sessions/stage.js';
import { isListening, until } from '../support/process.js';
import { serve } from '../support/serve.js';
import { openWire } from './wire.js';

const large = Buffer.alloc(32 * 1024 * 1024, 'x');
const stallMs = 1000;

async function start(t) {
  const [entered, released] = [deferred(), deferred()];
  const streams = [];

  @RequestMapping()
  class Pages {
    /** Spares the tests the real half minute. */
    @Get('/impatient')
    impatient(ctx) {
      ctx.socket.server.headersTimeout = stallMs;
      return {};
    }

    @Get('/held')
    async held() {
      entered.resolve();
      await released.promise;
      return { finished: true };
    }

    @Get('/large')
    large() {
      entered.resolve();
      return large;
    }

    @Get('/endless')
    endless() {
      streams.push(new Readable({ read: () => streams[0].push(large.subarray(0, 65_536)) }));
      return streams[0];
    }

    @Post('/echo')
    echo(ctx) {
      return { length: ctx.parameter('a').length };
    }
  }

  const site = await serve(t, { classes: [Pages] });
  await site.get('/impatient', { agent: false });
  const wire = await openWire(t, site.app.url);
  return { ...site, wire, streams, entered: entered.promise, release: released.resolve };
}

const formHead = (length) =>
  'POST /echo HTTP/1.1\r\nHost: localhost\r\n' +
  `Content-Type: application/x-www-form-urlencoded\r\nContent-Length: ${length}\r\n\r\n`;
const errorsIn = (logs) => logs.filter(({ level }) => level >= 50);

describe('connections', { concurrency: true }, () => {
  test('a client that stalls in its headers is dropped', async (t) => {
    const { wire } = await start(t);
    wire.write('GET / HTTP/1.1\r\nHo');
    assert.match(await wire.closed, /^(HTTP\/1.1 408 |$)/);
  });

  test('an idle connection is closed, and one in steady use is not', async (t) => {
    const { wire, app } = await start(t);
    const idle = await openWire(t, app.url);
    let isClosed = false;
    idle.closed.then(() => (isClosed = true));
    let sent = 0;
    for (; !isClosed; sent++) {
      if (sent === 1) idle.get('/impatient');
      wire.get('/impatient');
      await sleep(stallMs / 10);
    }
    assert.match(idle.text, /\{\}$/);
    await until(() => wire.text.split('{}').length === sent + 1);
    assert.equal(wire.socket.destroyed, false);
  });

  test('a client that stalls in its body gets 408', async (t) => {
    const { wire, logs, app } = await start(t);
    wire.write(`${formHead(100)}a=1`);
    assert.match(await wire.closed, /^HTTP\/1.1 408 .*stopped arriving/s);
    await app.close();
    assert.deepEqual(errorsIn(logs), []);
  });

  test('a body may take any time while it keeps coming', async (t) => {
    const { wire } = await start(t);
    wire.write(`${formHead(27)}a=`);
    for (let sent = 0; sent < 25; sent++) wire.write(await sleep(stallMs / 10, 'x'));
    await wire.waitFor(/\r\n\r\n.+/);
    assert.match(wire.text, /"length":25/);
  });

  test('a slow handler is not taken for a stalled client', async (t) => {
    const { get, release } = await start(t);
    const response = get('/held');
    await sleep(stallMs * 2.5);
    release();
    assert.deepEqual((await response).json, { finished: true });
  });

  for (const behaviour of ['pause', 'destroy']) {
    test(`a stream is released when its client does ${behaviour}() half-way`, async (t) => {
      const { wire, streams, logs, get } = await start(t);
      wire.socket.once('data', () => wire.socket[behaviour]());
      wire.get('/endless');
      await until(() => streams[0]?.destroyed);
      assert.equal((await get('/impatient')).status, 200);
      assert.deepEqual(errorsIn(logs), []);
    });
  }

  test('closing finishes requests in flight and drops idle connections', async (t) => {
    const { app, wire, get, entered, release, logs } = await start(t);
    const unused = await openWire(t, app.url);
    wire.get('/impatient');
    await wire.waitFor(/\{\}/);
    const inFlight = get('/held');
    await entered;

    const closing = app.close();
    await Promise.all([wire.closed, unused.closed]);
    assert.equal(await isListening(new URL(app.url).port), false);
    release();
    const { json, headers } = await inFlight;
    assert.deepEqual([json, headers.connection], [{ finished: true }, 'close']);
    await closing;
    assert.doesNotMatch(JSON.stringify(logs), /Cut off/);
  });

  test('closing cuts off what never finishes, and says so', async (t) => {
    const { app, wire, entered, logs } = await start(t);
    wire.get('/held');
    await entered;
    await app.close();
    assert.equal(await wire.closed, '');
    assert.equal(logs.find(({ msg }) => msg.startsWith('Cut off')).connections, 1);
  });
});

test('closing does not cut a response that is still being sent', async (t) => {
  const { app, wire, entered } = await start(t);
  wire.socket.pause();
  wire.get('/large');
  await entered;
  await sleep(50);
  const closing = app.close();
  await sleep(50);
  wire.socket.resume();
  assert.equal((await wire.closed).split('\r\n\r\n')[1].length, large.length);
  await closing;
});
