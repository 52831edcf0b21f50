import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeFiles } from '../support/folders.js';
import { until } from '../support/process.js';
import { serve } from '../support/serve.js';
import { startChild } from './start-child.js';
import { openWire } from './wire.js';

test('SIGINT with an event stream open ends the stream and the process', async (t) => {
  const child = await startChild(t);
  const wire = await openWire(t, child.url);
  wire.get('/feed');
  await wire.waitFor(/data: open/);
  assert.equal(await child.stop('SIGINT'), 0);
  assert.match(await wire.closed, /\r\n0\r\n\r\n$/);
  assert.doesNotMatch(child.output, /Cut off/);
});

test('SIGTERM lets a request finish before the destroy hooks run', async (t) => {
  const child = await startChild(t);
  const response = child.get('/held');
  await child.waitFor(/Holding/);
  child.signal('SIGTERM');
  await child.waitFor(/Shutting down/);
  await sleep(100);
  assert.doesNotMatch(child.output, /Destroyed/);
  writeFiles(child.root, { release: '' });
  assert.deepEqual((await response).json, { finished: true });
  assert.equal(await child.exited, 0);
  assert.match(child.output, /Destroyed/);
});

test('a second signal exits at once', async (t) => {
  const child = await startChild(t);
  const cutOff = assert.rejects(child.get('/held'));
  await child.waitFor(/Holding/);
  child.signal('SIGINT');
  await child.waitFor(/Shutting down/);
  await sleep(300);
  assert.equal(await child.stop('SIGINT'), 130);
  await cutOff;
});

test('SIGHUP reloads, and a broken file changes nothing', async (t) => {
  const child = await startChild(t, { files: { 'foyer.xml': '<foyer/>' } });
  writeFiles(child.root, { 'foyer.xml': '<foyer><request ref="Shop.pid" path="/moved"/></foyer>' });
  child.signal('SIGHUP');
  await until(async () => (await child.get('/moved')).status === 200);
  writeFiles(child.root, { 'foyer.xml': '<foyer><reqest/></foyer>' });
  child.signal('SIGHUP');
  await child.waitFor(/reqest/);
  assert.equal((await child.get('/moved')).status, 200);
});

test('applications share one set of listeners, and the last one removes it', async (t) => {
  const counts = () => ['SIGINT', 'SIGTERM', 'SIGHUP'].map((name) => process.listenerCount(name));
  const before = counts();
  const [first, second] = [await serve(t), await serve(t)];
  const withOneMore = before.map((count) => count + 1);
  assert.deepEqual(counts(), withOneMore);
  await first.app.close();
  assert.deepEqual(counts(), withOneMore);
  await second.app.close();
  assert.deepEqual(counts(), before);
});
