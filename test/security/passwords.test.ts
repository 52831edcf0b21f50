import assert from 'node:assert/strict';
import { stat } from 'node:fs/promises';
import { test } from 'node:test';
import { hashPassword, verifyPassword } from 'foyer-mvc';
import { handlerOf } from '../support/handler.js';
import { serve } from '../support/serve.js';

const cheapHash = `$scrypt$ln=1,r=1,p=1$c2FsdA$${'A'.repeat(43)}`;

test('a file does not queue behind the hashes that wait', async () => {
  let hashed = 0;
  const hashing = Array.from({ length: 8 }, () => verifyPassword('wrong', '').then(() => hashed++));
  await stat('.');
  assert.ok(hashed < 4, `${hashed} hashes came first`);
  await Promise.all(hashing);
});

test('a full queue answers 503, and takes passwords again once it has emptied', async (t) => {
  let checks = 300;
  const check = () => verifyPassword('wrong', cheapHash);
  const handler = handlerOf(async () => {
    const outcomes = await Promise.allSettled(Array.from({ length: checks }, check));
    const refused = outcomes.find(({ reason }) => reason);
    if (refused) throw refused.reason;
    return { checked: outcomes.length };
  });
  const { get } = await serve(t, { classes: [handler] });
  const { status, headers } = await get('/');
  assert.deepEqual([status, headers['retry-after']], [503, '5']);
  checks = 100;
  assert.deepEqual((await get('/')).json, { checked: 100 });
});

test('hashes that are asked for in one go are all made, and later ones meet the bound', async () => {
  const first = hashPassword('first');
  const checks = Array.from({ length: 101 }, () => verifyPassword('wrong', cheapHash));
  const settled = Promise.allSettled(checks);
  const sameBatch = hashPassword('second');
  await Promise.resolve();
  await assert.rejects(hashPassword('later'), { status: 503 });
  for (const hash of await Promise.all([first, sameBatch])) assert.match(hash, /^\$scrypt\$/);
  await settled;
});
