import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { testApp } from 'foyer-mvc/testing';
import { folderWith } from '../support/folders.js';
import { handlerOf } from '../support/handler.js';

async function echoing(t) {
  const echo = handlerOf((ctx) => ({ query: ctx.query, body: ctx.request.body }));
  const site = await testApp({ root: folderWith(), classes: [echo] });
  t.after(() => site.close());
  return site;
}

test('a form is sent as a browser would send its values', async (t) => {
  const site = await echoing(t);
  const form = { left: undefined, empty: null, day: new Date(0) };
  const fields = { empty: '', day: '1970-01-01T00:00:00.000Z' };
  assert.deepEqual((await site.post('/', { form })).json, { query: {}, body: fields });
  assert.deepEqual((await site.get('/?a=1', { form })).json, { query: { a: '1', ...fields } });
});

test('what cannot be sent or read says what to write', async (t) => {
  const site = await echoing(t);
  await assert.rejects(site.post('/', { body: { a: 1 } }), /use json or form/);
  await assert.rejects(site.post('/', { form: { address: { city: 'Oslo' } } }), /"address.field"/);
  await assert.rejects(site.post('/', { files: { photo: Buffer.from('a') } }), /new File/);
  const page = await site.get('/missing');
  assert.throws(() => page.json, /404, text\/html.*accept: 'application\/json'/);

  const [[warning]] = await Promise.all([once(process, 'warning'), site.post('/', { title: 'a' })]);
  assert.match(warning.message, /no option "title". Put data into json or form/);
});
