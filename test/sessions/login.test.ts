import assert from 'node:assert/strict';
import { scryptSync } from 'node:crypto';
import { test } from 'node:test';
import { Get, Post, RequestMapping, Roles, hashPassword, verifyPassword } from 'foyer-mvc';
import { browser } from '../support/http.js';
import { buyer, logIn, stage, userOf } from './stage.js';

@RequestMapping()
class Orders {
  @Get('/orders')
  @Roles('buyer')
  list() {
    return [];
  }

  @Post('/orders/place')
  @Roles('buyer')
  place() {}

  @Get('/login')
  form() {
    return {};
  }
}

const options = { classes: [Orders], urls: { login: '/login' } };

test('login returns to the page first asked for, once', async (t) => {
  const client = (await stage(t, { ...options, contextPath: '/shop' })).visitor();
  const refused = await client.get('/orders?page=2&q=a%20b', { headers: browser });
  assert.deepEqual([refused.status, refused.headers.location], [302, '/shop/login']);
  assert.equal(await client.read(logIn), '/shop/orders?page=2&q=a%20b');
  assert.equal((await client.get('/orders')).status, 200);
  assert.match(await client.read(logIn), /^\/(shop\/?)?$/);
  await client.run((ctx) => ctx.logout());
  assert.equal((await client.get('/orders')).status, 401);
});

test('the page to return to is always on this site', async (t) => {
  const { visitor } = await stage(t, options);
  for (const path of ['//other.test/../orders', 'http://other.test/orders', '//orders']) {
    const client = visitor();
    await client.get(path, { headers: browser });
    assert.match(await client.read(logIn), /^\/(?![/\\])/);
  }
});

test("after a refused post, login returns to the form's page, if that is one of this application", async (t) => {
  const { visitor, app } = await stage(t, { ...options, contextPath: '/shop' });
  const cases = [
    [`${app.url}/orders?page=2`, '/shop/orders?page=2'],
    [`${app.url}/orders`, '/shop/', { 'sec-fetch-dest': 'empty' }],
    [`${app.url}/orders/place`, '/shop/'],
    [`${app.url}/login`, '/shop/'],
    [`${app.url}/%ff`, '/shop/'],
    [`${app.url}ping/orders`, '/shop/'],
    ['http://other.test/shop/orders', '/shop/'],
    ['', '/shop/'],
  ];
  for (const [referer, expected, more] of cases) {
    const client = visitor();
    const headers = { ...browser, referer, ...more };
    assert.equal((await client.send('POST', '/orders/place', { headers })).status, 303);
    assert.equal(await client.read(logIn), expected, referer);
  }
});

test('a client that is no browser is refused without a session', async (t) => {
  const response = await (await stage(t, options)).get('/orders');
  assert.deepEqual([response.status, response.cookie], [401, undefined]);
});

test('a user keeps further fields, and changes to them', async (t) => {
  const client = (await stage(t)).visitor();
  await client.run((ctx) => ctx.login({ ...buyer, name: 'Buyer' }));
  await client.run((ctx) => (ctx.user.name = 'Regular buyer'));
  assert.deepEqual(await client.read(userOf), { ...buyer, name: 'Regular buyer' });
});

test('login refuses what is no user, and says why', async (t) => {
  const client = (await stage(t)).visitor();
  const failureOf = (user) => client.read((ctx) => ctx.login(user).catch(String));
  for (const user of [undefined, { id: 1 }, { roles: [] }, { id: 1, roles: 'admin' }]) {
    assert.match(await failureOf(user), /an id and an array of roles/);
  }
  assert.match(await failureOf({ ...buyer, since: new Date() }), /user\.since is an instance/);
  assert.equal(client.cookie, undefined);
});

test('a hash is salted, names its parameters, and matches only its password', async () => {
  const [hash, again] = await Promise.all([hashPassword('caf\u00e9'), hashPassword('caf\u00e9')]);
  assert.match(hash, /^\$scrypt\$ln=15,r=8,p=3\$[^$]{22}\$[^$]{43}$/);
  assert.notEqual(hash, again);
  const attempts = ['caf\u00e9', 'cafe\u0301', 'cafe', undefined];
  const results = await Promise.all(attempts.map((attempt) => verifyPassword(attempt, hash)));
  assert.deepEqual(results, [true, true, false, false]);
});

test('a hash with other parameters verifies, and a damaged one matches nothing', async () => {
  const key = scryptSync('secret', 'NaCl--', 48, { N: 16, r: 2, p: 1 }).toString('base64');
  const start = `$scrypt$ln=4,r=2,p=1$${btoa('NaCl--')}$`;
  assert.equal(await verifyPassword('secret', start + key), true);
  for (const hash of ['', start + key.slice(0, 4)]) {
    assert.equal(await verifyPassword('secret', hash), false);
  }
});

test('a login or a logout without await still counts, and gets a warning', async (t) => {
  const { visitor, logs } = await stage(t, options);
  const client = visitor();
  const warnings = () => logs.filter(({ level }) => level === 40).map(({ msg }) => msg);
  await client.run((ctx) => ctx.login(buyer));
  await client.run(async (ctx) => void (await ctx.logout()));
  assert.deepEqual(warnings(), []);

  await client.run((ctx) => void ctx.login(buyer));
  assert.equal((await client.get('/orders')).status, 200);
  await client.run((ctx) => void ctx.logout());
  assert.equal((await client.get('/orders')).status, 401);
  assert.match(warnings().join(), /ctx.login\(\) was not awaited.*ctx.logout\(\) was not/);

  assert.equal((await client.run((ctx) => void ctx.login({}))).status, 500);
  assert.equal((await client.run((ctx) => ctx.login({}).catch(() => 'caught'))).status, 200);
});
