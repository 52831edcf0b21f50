import assert from 'node:assert/strict';
import { test } from 'node:test';
import { testApp } from 'foyer-mvc/testing';

test('a note that was added is listed', async (t) => {
  const site = await testApp();
  t.after(() => site.close());

  const page = await site.post('/new', { form: { text: 'Buy milk' }, follow: true });

  assert.equal(page.view, 'notes/list');
  assert.deepEqual(page.model?.notes, ['Buy milk']);
});

test('a note that is too short comes back with a message', async (t) => {
  const site = await testApp();
  t.after(() => site.close());

  const page = await site.post('/new', { form: { text: 'no' } });

  assert.equal(page.status, 422);
  assert.match(page.text, /Write 3 to 200 characters/);
});

test('a note cannot be added twice', async (t) => {
  const site = await testApp();
  t.after(() => site.close());
  const form = { text: 'Buy milk' };

  await site.post('/new', { form });
  const page = await site.post('/new', { form });

  assert.equal(page.status, 422);
  assert.match(page.text, /You have that note already/);
});
