import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CrossOrigin, Get, Post, RequestMapping } from 'foyer-mvc';
import { problemsOf, serve } from '../support/serve.js';

@RequestMapping('/products')
class Products {
  @Get() list() {}
  @Get('/:id') show() {}
  @Post('/:id/buy') @CrossOrigin('https://app.example') buy() {}
  @Get('/files/*') files() {}
  @Get('/tree/*path') tree() {}
}

@RequestMapping('/other')
class Other {
  @Get() list() {}
}

function optionsWith(...layers) {
  const files = Object.fromEntries(
    layers.map((xml, at) => [`${at}.xml`, `<foyer>\n${xml}</foyer>`]),
  );
  return { classes: [Products, Other], files, config: Object.keys(files) };
}

const move = (ref, path) => `<request ref="${ref}" path="${path}" redirectOld="true"/>`;

test('old paths answer 308 with their parameters and query, and are not remembered', async (t) => {
  const { get, post } = await serve(t, {
    ...optionsWith(move('Products', '/catalog')),
    contextPath: '/shop',
  });
  for (const rest of [
    '',
    '?a=1&a=%26',
    '/7?id=8',
    '/gr%C3%BCn%20%3F',
    '/files',
    '/files/a%20b/c',
    '/tree/a/b',
  ]) {
    const { status, headers } = await get(`/shop/products${rest}`);
    assert.deepEqual(
      [status, headers.location, headers['cache-control']],
      [308, `/shop/catalog${rest}`, 'no-store'],
    );
    assert.equal((await get(headers.location)).status, 204);
  }
  const posted = await post('/shop/products/7/buy', { form: { count: '1' } });
  assert.deepEqual([posted.status, posted.headers.location], [308, '/shop/catalog/7/buy']);
  assert.equal((await post('/shop/products')).status, 405);
});

test('a page of an allowed origin can follow an old path, and no other', async (t) => {
  const { post, send } = await serve(t, optionsWith(move('Products', '/catalog')));
  const origin = 'https://app.example';
  const asking = { origin, 'access-control-request-method': 'POST' };
  const answers = [
    await send('OPTIONS', '/products/7/buy', { headers: asking }),
    await post('/products/7/buy', { headers: { origin } }),
    await post('/products/7/buy', { headers: { origin: 'https://other.example' } }),
  ];
  assert.deepEqual(
    answers.map(({ status, headers }) => [status, headers['access-control-allow-origin']]),
    [
      [204, origin],
      [308, origin],
      [403, undefined],
    ],
  );
});

test('a parameter that the new path lacks goes into the query', async (t) => {
  const { get } = await serve(t, optionsWith(move('Products.show', '/product')));
  assert.equal((await get('/products/7?a=1')).headers.location, '/product?id=7&a=1');
});

test('every old path leads to where the route is in the end', async (t) => {
  const twice = await serve(t, optionsWith(move('Other', '/b'), move('Other', '/c')));
  for (const path of ['/other', '/b']) assert.equal((await twice.get(path)).headers.location, '/c');

  const undone = await serve(t, optionsWith(move('Other', '/b'), move('Other', '/other')));
  assert.equal((await undone.get('/other')).status, 204);
  assert.equal((await undone.get('/b')).headers.location, '/other');

  const off = await serve(
    t,
    optionsWith(move('Other', '/b'), '<request ref="Other" disabled="true"/>'),
  );
  assert.equal((await off.get('/other')).status, 404);
});

test('a redirect that cannot work stops the start with its place and its fix', async () => {
  for (const [xml, code, expected] of [
    [
      move('Other', '/other/'),
      'circular-url',
      /stays at \/other, so a redirect from there would loop/,
    ],
    [move('Products.show', '/products/*id'), 'circular-url', /would loop/],
    [move('Products.files', '/files/*x'), 'bad-path', /needs a value for x/],
    [
      `${move('Products.list', '/all')}<request ref="Other" path="/products"/>`,
      'route-conflict',
      /old path \/products of "Products.list" now belongs to "Other.list"/,
    ],
    [
      move('Products.show', '/items/:number'),
      'bad-path',
      /needs a value for number\. Give both paths the same/,
    ],
    ['<request ref="Other" redirectOld="true"/>', 'missing-value', /the new "path"/],
  ]) {
    const [problem] = await problemsOf(optionsWith(xml));
    assert.equal(problem.code, code, xml);
    assert.match(problem.place, /0\.xml:2:\d+$/);
    assert.match(problem.message, expected);
  }
});
