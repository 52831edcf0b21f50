import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertReported, deploy, servlet, warningsOf, xml } from './descriptor.js';

class Counter {
  doGet(ctx) {
    ctx.session.count = (ctx.session.count ?? 0) + 1;
    return { count: ctx.session.count, link: ctx.urlFor('again') };
  }
}

function counting(t, config, options = {}) {
  const parts = [
    xml({ 'session-config': config }),
    servlet('counter', '/*', { 'servlet-class': 'Counter' }),
  ];
  return deploy(t, parts, { classes: [Counter], urls: { again: '/again' }, ...options });
}

const attributesOf = (response) =>
  response.headers['set-cookie'][0].toLowerCase().split('; ').slice(1);

test('cookie-config shapes the cookie', async (t) => {
  const cookie = {
    name: 'JSESSIONID',
    domain: 'example.com',
    path: '/shop',
    comment: 'Not sent.',
    'http-only': false,
    secure: true,
    'max-age': 600,
    attribute: { 'attribute-name': 'SameSite', 'attribute-value': 'Strict' },
  };
  const response = await (await counting(t, { 'cookie-config': cookie })).get('/');
  assert.match(response.cookie, /^JSESSIONID=/);
  assert.deepEqual(attributesOf(response).sort(), [
    'domain=example.com',
    'max-age=600',
    'path=/shop',
    'samesite=strict',
    'secure',
  ]);
});

test('what cookie-config leaves out stays, and a cookie over HTTPS is always secure', async (t) => {
  const config = { 'cookie-config': { secure: false, 'max-age': -1 } };
  const site = await counting(t, config, { sessions: { cookie: { name: 'mine' } } });
  const response = await site.get('/', { headers: { 'x-forwarded-proto': 'https' } });
  assert.match(response.cookie, /^mine=/);
  assert.deepEqual(attributesOf(response).sort(), ['httponly', 'path=/', 'samesite=lax', 'secure']);
});

test('session-timeout is the lifetime that the store is given', async (t) => {
  const lifetimes = [];
  const store = {
    create: async (_id, _values, ttlMs) => void lifetimes.push(ttlMs),
    load: async () => undefined,
    update: async () => {},
    destroy: async () => {},
  };
  await (await counting(t, { 'session-timeout': 5 }, { sessions: { store } })).get('/');
  assert.deepEqual(lifetimes, [300_000]);
});

test('tracking-mode chooses between the cookie and the URL', async (t) => {
  const byUrl = await counting(t, { 'tracking-mode': 'URL' });
  const first = await byUrl.get('/');
  assert.equal(first.cookie, undefined);
  assert.match(first.json.link, /^\/again;jsessionid=/);
  assert.equal((await byUrl.get(first.json.link)).json.count, 2);

  const byCookie = await counting(t, { 'tracking-mode': 'COOKIE' });
  const { cookie, json } = await byCookie.get('/');
  assert.equal(json.link, '/again');
  assert.equal((await byCookie.get(`/again;jsessionid=${cookie.split('=')[1]}`)).json.count, 1);
  assert.equal((await byCookie.get('/', { headers: { cookie } })).json.count, 2);
});

test('distributable warns of sessions in memory', async (t) => {
  assertReported(warningsOf(await deploy(t, ['<distributable/>'])), [[2, 'not-distributable']]);
});
