import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { folderWith } from '../support/folders.js';
import { browser, send } from '../support/http.js';
import { needs } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { admin, startShop } from './running-shop.js';

const logIn = (shop, password) => shop.post('/login', { form: { ...admin, password } });

test("the admin's password is shown once, until the environment replaces it", async (t) => {
  const env = { SHOP_DATA: folderWith(), SHOP_ADMIN_PASSWORD: '' };
  const first = await startShop(t, env);
  const [, password] = await first.waitFor(/with the password (\S{16})\n/);
  assert.equal(await first.stop('SIGTERM'), 0);

  const second = await startShop(t, env);
  assert.equal((await logIn(second, password)).status, 303);
  assert.doesNotMatch(second.output, /password/);
  await second.stop('SIGTERM');

  const third = await startShop(t, { ...env, SHOP_ADMIN_PASSWORD: admin.password });
  assert.equal((await logIn(third, password)).status, 422);
  assert.equal((await logIn(third, admin.password)).status, 303);
});

test('checkout is served with a certificate that is valid for localhost', async (t) => {
  const SHOP_DATA = folderWith();
  const shop = await startShop(t, { SHOP_DATA });
  const { location } = (await shop.get('/checkout')).headers;
  const ca = readFileSync(join(SHOP_DATA, 'cert.pem'));

  assert.equal((await send(location, 'GET', '/', { ca })).status, 200);
});

test('behind a proxy, the shop leaves TLS to it', async (t) => {
  const SHOP_DATA = folderWith();
  const shop = await startShop(t, { SHOP_DATA, TRUST_PROXY: '1', HTTPS_PORT: '' });
  const headers = { ...browser, 'x-forwarded-proto': 'https' };

  assert.equal((await shop.get('/checkout')).headers.location, 'https://localhost/checkout');
  assert.equal((await shop.get('/checkout', { headers })).headers.location, '/login');
  assert.equal(existsSync(join(SHOP_DATA, 'cert.pem')), false);
});

test('with Redis, a login and a basket outlive a killed shop', needs('redis-server'), async (t) => {
  const env = { SHOP_DATA: folderWith(), REDIS_URL: (await startRedis(t)).url };
  const first = await startShop(t, env);
  const headers = { cookie: (await logIn(first, admin.password)).cookie };
  const product = { name: 'Doormat', description: 'Coir.', price: '19.99' };
  await first.post('/products/new', { headers, form: product });
  await first.post('/basket', { headers, form: { product: 9 } });
  await first.stop('SIGKILL');

  const second = await startShop(t, env);
  assert.match((await second.get('/basket', { headers })).text, /Log out.*1 × Doormat/s);
});
