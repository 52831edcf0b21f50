import assert from 'node:assert/strict';
import { test } from 'node:test';
import { HttpError, text } from 'foyer-mvc';
import { browser } from '../../support/http.js';
import { basicLogin, constraint, deploy, servlet, xml } from './descriptor.js';

class ShopError extends Error {}
class StockError extends ShopError {}
class SoldOut extends StockError {}

const errors = {
  '/sold-out': () => new SoldOut(),
  '/shop': () => new ShopError(),
  '/type': () => new TypeError(),
  '/plain': () => new Error(),
  '/string': () => 'not an error',
  '/gone': () => new HttpError(410),
  '/conflict': () => new HttpError(409),
};

class Failing {
  handleRequest(ctx) {
    if (ctx.pathInfo === '/own') return text('own', { status: 410 });
    throw errors[ctx.pathInfo]();
  }
}

const page = (key, location) =>
  xml({
    'error-page': { [typeof key === 'number' ? 'error-code' : 'exception-type']: key, location },
  });

function failing(t, parts, files = {}) {
  const servlets = [
    servlet('failing', '/fail/*', { 'servlet-class': 'Failing' }),
    servlet('page', '/page/*'),
  ];
  return deploy(t, [...parts, ...servlets], { classes: [Failing, ShopError, StockError], files });
}

async function assertPages(site, expected) {
  for (const [path, [status, name]] of Object.entries(expected)) {
    const response = await site.get(path, { headers: browser });
    assert.deepEqual(
      [response.status, response.headers['x-echo']?.split('|/').pop()],
      [status, name],
      path,
    );
  }
}

test('the nearest ancestor of an error chooses its page, and java.lang.Exception takes any', async (t) => {
  const site = await failing(t, [
    page('java.lang.Throwable', '/page/never'),
    page('java.lang.Exception', '/page/any'),
    page('com.example.ShopError', '/page/shop'),
    page('StockError', '/page/stock'),
    page('TypeError', '/page/type'),
    page(410, '/page/gone'),
  ]);
  await assertPages(site, {
    '/fail/sold-out': [500, 'stock'],
    '/fail/shop': [500, 'shop'],
    '/fail/type': [500, 'type'],
    '/fail/plain': [500, 'any'],
    '/fail/string': [500, 'any'],
    '/fail/gone': [410, 'gone'],
    '/none': [404, undefined],
  });
});

test('a status has its page, the default page takes the rest, and a body of its own is kept', async (t) => {
  const site = await failing(t, [
    page(404, '/page/missing'),
    page(410, '/page/gone'),
    page(500, '/page/broken'),
    page(undefined, '/page/default'),
  ]);
  await assertPages(site, {
    '/none': [404, 'missing'],
    '/fail/plain': [500, 'broken'],
    '/fail/conflict': [409, 'default'],
    '/fail/own': [410, undefined],
  });
});

test('a view or a file is an error page whatever the method, the conditions and the constraints', async (t) => {
  const parts = [
    page(401, '/WEB-INF/jsp/401.jsp'),
    page(410, '/errors/gone.html'),
    constraint('/errors/*', { roles: ['admin'] }),
    basicLogin,
  ];
  const site = await failing(t, parts, {
    'views/jsp/401.eta': 'Who?',
    'public/errors/gone.html': 'Gone.',
  });
  const challenge = await site.get('/errors/gone.html', { headers: browser });
  assert.deepEqual([challenge.status, challenge.text], [401, 'Who?']);
  assert.match(challenge.headers['www-authenticate'], /^Basic/);
  for (const method of ['GET', 'POST', 'DELETE']) {
    const headers = { ...browser, range: 'bytes=0-1', 'if-none-match': '*' };
    const gone = await site.send(method, '/fail/gone', { headers });
    assert.deepEqual(
      [gone.status, gone.text, gone.headers.etag],
      [410, 'Gone.', undefined],
      method,
    );
  }
});

test('a servlet with only doGet is an error page for a POST too', async (t) => {
  class Sorry {
    doGet() {
      return text('Sorry.');
    }
  }
  const parts = [servlet('sorry', '/sorry', { 'servlet-class': 'Sorry' }), page(404, '/sorry')];
  const site = await deploy(t, parts, { classes: [Sorry] });
  const response = await site.post('/none', { headers: browser });
  assert.deepEqual([response.status, response.text], [404, 'Sorry.']);
});

test('an error page that fails or is missing leaves the first status', async (t) => {
  const site = await failing(t, [page(410, '/fail/plain'), page(409, '/none')]);
  assert.equal((await site.get('/fail/gone', { headers: browser })).status, 410);
  assert.equal((await site.get('/fail/conflict', { headers: browser })).status, 409);
});
