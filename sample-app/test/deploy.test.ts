import assert from 'node:assert/strict';
import { test } from 'node:test';
import { admin, openShop } from './open-shop.js';

test('production.xml moves, guards and disables routes', async (t) => {
  const shop = await openShop(t, { config: ['foyer.xml', 'deploy/production.xml'] });
  const json = { name: 'Doormat', description: 'Coir.', priceCents: 1999 };

  assert.equal((await shop.get('/products/1')).status, 404);
  assert.equal((await shop.get('/catalog/1')).view, 'products/show');

  assert.match(String((await shop.get('/account/login')).headers.location), /^https:/);
  assert.equal((await shop.get('/api/products')).headers.location, '/account/login');
  assert.equal((await shop.as(admin).get('/api/products')).status, 200);

  assert.equal((await shop.as(admin).post('/api/products', { json })).status, 405);
  assert.equal((await shop.get('/catalog/9')).status, 404);
});

test('every link follows a context path', async (t) => {
  const shop = await openShop(t, { contextPath: '/store' });
  const { text } = await shop.as(admin).get('/store/products');

  const urls = [...text.matchAll(/ (?:href|src|action)="(\/[^"]*)"/g)].map(([, url]) => url);
  assert.ok(urls.length > 20);
  assert.deepEqual(
    urls.filter((url) => !url.startsWith('/store')),
    [],
  );
});
