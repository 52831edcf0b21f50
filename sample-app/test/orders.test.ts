import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { TestClient } from 'foyer-mvc/testing';
import { admin, customer, openShop } from './open-shop.js';

const address = { recipient: 'Front desk', street: '1 Main St', postcode: '12345', city: 'Town' };
const add = (shop: TestClient, product: number) => shop.post('/basket', { form: { product } });

async function totalOf(shop: TestClient): Promise<string | undefined> {
  return /id="total">([^<]*)/.exec((await shop.get('/basket')).text)?.[1];
}

test('a basket adds up, changes and belongs to one visitor', async (t) => {
  const shop = await openShop(t);
  for (const product of [1, 7, 7]) await add(shop, product);
  assert.equal(await totalOf(shop), '$146.00');
  assert.equal(await totalOf(shop.as()), undefined);

  await shop.post('/basket/1', { form: { quantity: 0 } });
  assert.equal(await totalOf(shop), '$57.00');
});

test('a basket takes neither unknown products nor odd quantities', async (t) => {
  const shop = await openShop(t);

  assert.equal((await add(shop, 999)).status, 404);
  for (const quantity of [-1, 1.5, 100]) {
    assert.equal((await shop.post('/basket/1', { form: { quantity } })).status, 422);
  }
  await shop.post('/basket/1', { form: { quantity: 99 } });
  await add(shop, 1);
  assert.equal(await totalOf(shop), '$8,811.00');
});

test('products that are added at the same moment all stay', async (t) => {
  const shop = await openShop(t);
  await add(shop, 1);
  await Promise.all([2, 3, 4].map((product) => add(shop, product)));

  assert.equal(await totalOf(shop), '$310.00');
});

test('checkout needs HTTPS and a login', async (t) => {
  const shop = await openShop(t);

  assert.match(String((await shop.get('/checkout')).headers.location), /^https:.*\/checkout$/);
  assert.equal((await shop.as(admin).post('/checkout', { form: address })).status, 403);
  assert.equal((await shop.get('/checkout', { secure: true })).headers.location, '/login');
});

test('an order empties the basket, is placed once, and is shown only to its owner', async (t) => {
  const shop = await openShop(t);
  const checkOut = (form: typeof address) =>
    shop.post('/checkout', { form, secure: true, follow: true });
  await add(shop, 7);
  await shop.post('/sign-up', { form: customer });

  const incomplete = await checkOut({ ...address, city: ' ' });
  assert.match(incomplete.text, /Enter a town or city.*1 × Stoneware vase/s);

  assert.deepEqual((await checkOut(address)).model?.order, {
    id: 1,
    ...address,
    lines: [{ id: 7, name: 'Stoneware vase', priceCents: 2850, quantity: 1 }],
  });
  assert.match((await checkOut(address)).text, /There is nothing in it yet/);
  assert.equal((await shop.as(admin).get('/checkout/orders/1', { secure: true })).status, 404);
});
