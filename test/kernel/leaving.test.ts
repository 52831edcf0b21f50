import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Listener } from 'foyer-mvc';
import { openWire } from '../server/wire.js';
import { handlerOf } from '../support/handler.js';
import { until } from '../support/process.js';
import { serve } from '../support/serve.js';

test('the streams of pipelined requests are released when their client leaves', async (t) => {
  const streams = [];
  const silent = () => streams[streams.push(new Readable({ read() {} })) - 1];
  const { app } = await serve(t, { classes: [handlerOf(silent)] });
  const wire = await openWire(t, app.url);
  wire.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(3));
  await until(() => streams.length === 3);
  assert.ok(streams.every((stream) => !stream.destroyed));
  wire.socket.destroy();
  await until(() => streams.every((stream) => stream.destroyed));
});

test('pipelined requests are answered in their order', async (t) => {
  const late = (ctx) => sleep(Number(ctx.query.ms), [ctx.query.ms]);
  const { app } = await serve(t, { classes: [handlerOf(late)] });
  const wire = await openWire(t, app.url);
  for (const ms of [40, 0, 20]) wire.get(`/?ms=${ms}`);
  await wire.waitFor(/\["20"\]/);
  assert.match(wire.text, /\["40"\].*\["0"\].*\["20"\]$/s);
});

test('a web stream is cancelled after HEAD, and when the client leaves', async (t) => {
  const counts = { asked: 0, cancelled: 0 };
  async function stream(ctx) {
    counts.asked++;
    if (ctx.query.late) await until(() => ctx.res.destroyed);
    return new ReadableStream({ cancel: () => void counts.cancelled++ });
  }
  const { app, send } = await serve(t, { classes: [handlerOf(stream)] });
  await send('HEAD', '/');
  for (const [index, path] of ['/', '/?late=1'].entries()) {
    const wire = await openWire(t, app.url);
    wire.get(path);
    await until(() => counts.asked === index + 2);
    wire.socket.destroy();
  }
  await until(() => counts.cancelled === 3);
  assert.deepEqual(counts, { asked: 3, cancelled: 3 });
});

test('closing waits for a handler whose client has left', async (t) => {
  const steps = [];
  @Listener()
  class Life {
    contextDestroyed() {
      steps.push('destroyed');
    }
  }
  async function slow() {
    steps.push('began');
    await sleep(300);
    steps.push('ended');
  }
  const { app } = await serve(t, { classes: [handlerOf(slow), Life] });
  const wire = await openWire(t, app.url);
  wire.get('/');
  await until(() => steps.length > 0);
  wire.socket.destroy();
  await app.close();
  assert.deepEqual(steps, ['began', 'ended', 'destroyed']);
});
