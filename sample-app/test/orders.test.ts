import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import type { TestClient } from 'foyer-mvc/testing';
import { Database } from '../dist/storage/database.js';
import { address, admin, customer, openShop } from './open-shop.js';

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

test('an order empties the basket, and is shown only to its owner', async (t) => {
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
  assert.equal(await totalOf(shop), undefined);
  assert.equal((await shop.as(admin).get('/checkout/orders/1', { secure: true })).status, 404);
  const stranger = await shop.as().get('/checkout/orders/1', { secure: true });
  assert.equal(stranger.headers.location, '/login');
});

const basketIdIn = (page: string) => /name="basketId" value="([^"]+)"/.exec(page)?.[1];

/** A customer who has a vase in the basket, and has filled in the checkout form. */
async function atCheckout(t: TestContext) {
  const shop = await openShop(t);
  await shop.post('/sign-up', { form: customer });
  await add(shop, 7);
  const { text } = await shop.get('/checkout', { secure: true });
  const basketId = basketIdIn(text);
  assert.ok(basketId);
  const orders = () => shop.app.container.get(Database).selectFrom('orders').select('id').execute();
  return { shop, form: { ...address, basketId }, orders };
}

async function send(shop: TestClient, form: typeof address) {
  return (await shop.post('/checkout', { form, secure: true })).headers.location;
}

test('a checkout that is sent again, at once or later, makes one order', async (t) => {
  const { shop, form, orders } = await atCheckout(t);
  const atOnce = await Promise.all([form, form, address, address].map((one) => send(shop, one)));
  const later = [await send(shop, form), await send(shop, address)];

  const [order, ...others] = await orders();
  assert.deepEqual(others, []);
  assert.deepEqual([...atOnce, ...later], Array(6).fill(`/checkout/orders/${order.id}`));
});

test('an old checkout form leaves a new basket alone, which can then be ordered', async (t) => {
  const { shop, form, orders } = await atCheckout(t);
  const receipt = await send(shop, form);
  await add(shop, 7);

  assert.equal(await send(shop, form), receipt);
  assert.equal(await totalOf(shop), '$28.50');
  assert.notEqual(await send(shop, address), receipt);
  assert.equal((await orders()).length, 2);
});

test('a form from before the basket changed comes back, and then orders what it shows', async (t) => {
  const { shop, form, orders } = await atCheckout(t);
  await add(shop, 1);

  const { status, text } = await shop.post('/checkout', { form, secure: true });
  assert.equal(status, 422);
  assert.match(text, /value="1 Main St".*Your basket has changed.*1 × Dome lamp/s);
  assert.deepEqual(await orders(), []);
  const shown = { ...form, basketId: basketIdIn(text) };
  assert.equal(await send(shop, shown), '/checkout/orders/1');
});

test("neither an empty basket nor another customer's form leads to an order", async (t) => {
  const { shop, form, orders } = await atCheckout(t);
  await send(shop, form);

  assert.equal(await send(shop.as(admin), form), '/basket');
  assert.equal((await orders()).length, 1);
});

test('a receipt keeps the name and the price that were ordered', async (t) => {
  const { shop, form } = await atCheckout(t);
  const receipt = String(await send(shop, form));
  const changes = { name: 'Urn', description: 'Blue.', price: '99' };
  assert.equal((await shop.as(admin).post('/products/7/edit', { form: changes })).status, 303);

  assert.match((await shop.get(receipt, { secure: true })).text, /Stoneware vase.*\$28\.50/s);
});

test('a number that no id can be is a 404', async (t) => {
  const shop = (await openShop(t)).as(admin);

  for (const id of ['0', '-1', '1.5', '2147483648', '9007199254740991']) {
    for (const path of [`/checkout/orders/${id}`, `/products/${id}`, `/products/${id}/picture`]) {
      assert.equal((await shop.get(path, { secure: true })).status, 404, path);
    }
  }
});
