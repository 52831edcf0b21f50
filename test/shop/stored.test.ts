import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { folderWith } from '../support/folders.js';
import { needs, shared } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { address, startShop } from './running-shop.js';

const stored = join(shared, 'stored');
const needsStored = (...programs) =>
  existsSync(stored)
    ? needs(...programs)
    : { skip: 'needs what release 0.1.0 stored, beside the repository' };

const overHttps = { 'x-forwarded-proto': 'https' };

function startOnStoredDatabase(t, env = {}) {
  const SHOP_DATA = folderWith({ 'shop.sqlite': readFileSync(join(stored, 'shop.sqlite')) });
  return startShop(t, { SHOP_DATA, TRUST_PROXY: '1', ...env });
}

test('a customer of release 0.1.0 logs in, and sees the old orders', needsStored(), async (t) => {
  const shop = await startOnStoredDatabase(t);
  const form = { email: 'zoe@example.com', password: 'long-enough-1' };
  const { cookie } = await shop.post('/login', { headers: overHttps, form });

  for (const id of [1, 2]) {
    const { text } = await shop.get(`/checkout/orders/${id}`, {
      headers: { ...overHttps, cookie },
    });
    assert.match(text, /to Zoë,.*Köln.*1 × Rubber plant.*\$34\.00/s);
  }
});

test('a session of 0.1.0 opens whole, and orders once', needsStored('redis-server'), async (t) => {
  const fields = JSON.parse(readFileSync(join(stored, 'session.json'), 'utf8'));
  const id = 'a'.repeat(32);
  const redis = await startRedis(t);
  await redis.command('HSET', `foyer:session:${id}`, ...Object.entries(fields).flat());
  const shop = await startOnStoredDatabase(t, { REDIS_URL: redis.url });
  const headers = { ...overHttps, cookie: `foyer.sid=${id}` };

  const { text } = await shop.get('/checkout', { headers });
  assert.match(text, /Storm umbrella is in your basket.*value="Zoë Sample"/s);
  assert.match(text, /2 × Arch mirror.*1 × Storm umbrella.*\$332\.00/s);

  const click = async () =>
    (await shop.post('/checkout', { headers, form: address })).headers.location;
  const receipts = [...(await Promise.all([click(), click()])), await click()];
  assert.deepEqual(receipts, Array(3).fill('/checkout/orders/3'));
  assert.match((await shop.get(receipts[0], { headers })).text, /2 × Arch mirror.*\$332\.00/s);
});
