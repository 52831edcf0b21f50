import assert from 'node:assert/strict';
import { test } from 'node:test';
import { admin, adminLogin, openShop } from './open-shop.js';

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

test('pages, refusals and error pages have the Content-Security-Policy', async (t) => {
  const shop = await openShop(t);
  const policy =
    "default-src 'self'; script-src 'self'; style-src 'self' 'unsafe-inline'; " +
    "object-src 'none'; base-uri 'none'";

  for (const path of ['/', '/about', '/logo.svg', '/missing', '/products/new']) {
    assert.equal((await shop.get(path)).headers['content-security-policy'], policy, path);
  }
});

test('maintenance.xml closes the shop to all but an admin, who can still log in', async (t) => {
  const shop = await openShop(t, { config: ['foyer.xml', 'deploy/maintenance.xml'] });

  const closed = await shop.get('/products');
  assert.deepEqual([closed.status, closed.view], [503, 'errors/503']);
  for (const path of ['/shop.css', '/logo.svg', '/login']) {
    assert.equal((await shop.get(path)).status, 200, path);
  }
  assert.equal((await shop.post('/login', { form: adminLogin, follow: true })).view, 'home');
});
