import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PersonService } from '../dist/people/person-service.js';
import { Database } from '../dist/storage/database.js';
import { adminLogin, customer, openShop } from './open-shop.js';

test('logging in returns to the page first asked for, and logging out ends it', async (t) => {
  const shop = await openShop(t);

  assert.equal((await shop.get('/?action=people', { follow: true })).view, 'people/login');
  const page = await shop.post('/login', { form: adminLogin, follow: true });
  assert.equal(page.view, 'people/overview');
  assert.deepEqual(page.model?.people, [
    { id: 1, name: 'Shop admin', email: adminLogin.email, roles: ['admin'] },
  ]);

  await shop.post('/logout');
  assert.equal((await shop.get('/?action=people')).headers.location, '/login');
});

test('a wrong password is refused, and not shown again', async (t) => {
  const shop = await openShop(t);
  const page = await shop.post('/login', { form: { ...adminLogin, password: 'a bad guess' } });

  assert.equal(page.status, 422);
  assert.match(page.text, /value="admin@example.com".*the password is wrong/s);
  assert.doesNotMatch(page.text, /a bad guess/);
});

test('signing up makes a customer, whatever else the form says', async (t) => {
  const shop = await openShop(t);
  const page = await shop.post('/sign-up', { form: { ...customer, role: 'admin' }, follow: true });

  assert.match(page.text, /Welcome, First customer/);
  assert.equal((await shop.get('/?action=people')).status, 403);
});

test('an address that has an account cannot be taken, in any case', async (t) => {
  const shop = await openShop(t);
  const page = await shop.post('/sign-up', { form: { ...customer, email: 'Admin@Example.com' } });

  assert.equal(page.status, 422);
  assert.match(page.text, /already has an account/);
  assert.equal((await shop.post('/login', { form: adminLogin })).status, 303);
});

test('five wrong passwords close that account for a minute, and no other', async (t) => {
  const shop = await openShop(t);
  await shop.as().post('/sign-up', { form: customer });
  const logIn = (form: typeof adminLogin) => shop.as().post('/login', { form });
  for (let attempt = 1; attempt <= 5; attempt++) {
    assert.equal((await logIn({ ...adminLogin, password: 'a bad guess' })).status, 422);
  }

  const refused = await logIn({ ...adminLogin, email: ' Admin@Example.com' });
  assert.deepEqual([refused.status, refused.view], [429, 'errors/429']);
  assert.match(refused.text, /Try again in (a second|\d+ seconds)/);
  assert.equal((await logIn(customer)).status, 303);
});

for (const path of ['/login', '/sign-up']) {
  test(`one address may post to ${path} twenty times`, async (t) => {
    const shop = await openShop(t, { trustProxy: 1 });
    async function post(from: string, email: string) {
      const headers = { 'x-forwarded-for': from };
      return (await shop.post(path, { form: { email }, headers })).status;
    }
    for (let attempt = 1; attempt <= 20; attempt++) {
      assert.equal(await post('192.0.2.1', `${attempt}@example.com`), 422);
    }

    assert.equal(await post('192.0.2.1', 'next@example.com'), 429);
    assert.equal(await post('192.0.2.2', 'next@example.com'), 422);
  });
}

test('a lost role and a deleted account count at once', async (t) => {
  const shop = await openShop(t);
  const database = shop.app.container.get(Database);
  await shop.post('/login', { form: adminLogin });
  assert.equal((await shop.get('/products/new')).status, 200);

  await database.updateTable('people').set({ role: 'customer' }).execute();
  assert.equal((await shop.get('/products/new')).status, 403);
  await database.deleteFrom('people').execute();
  assert.equal((await shop.get('/products/new')).headers.location, '/login');
});

test('a customer whose address is made the admin must give the new password', async (t) => {
  const shop = await openShop(t);
  await shop.post('/sign-up', { form: customer });
  await shop.app.container.get(PersonService).putAdmin({ ...customer, password: 'a new password' });

  assert.equal((await shop.get('/products/new')).headers.location, '/login');
});

test('a login does not pass to another person who has the same id', async (t) => {
  const shop = await openShop(t);
  await shop.post('/login', { form: adminLogin });
  const database = shop.app.container.get(Database);
  await database.updateTable('people').set({ email: 'other@example.com' }).execute();

  assert.equal((await shop.get('/products/new')).headers.location, '/login');
});
