import assert from 'node:assert/strict';
import { test } from 'node:test';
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
