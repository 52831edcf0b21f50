import assert from 'node:assert/strict';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { back, Filter, forward, HttpError, json, redirect } from 'foyer-mvc';
import { text, view } from 'foyer-mvc';
import { handlerOf } from '../support/handler.js';
import { browser } from '../support/http.js';
import { serve } from '../support/serve.js';

const JSON_TYPE = 'application/json; charset=utf-8';
const HTML_TYPE = 'text/html; charset=utf-8';
const TEXT_TYPE = 'text/plain; charset=utf-8';
const PROBLEM_TYPE = 'application/problem+json; charset=utf-8';
const BYTES_TYPE = 'application/octet-stream';
const FAILED =
  '{"type":"about:blank","title":"Internal Server Error","status":500,"detail":"Internal Server Error"}';

const setting = (fields, result?) => (ctx) => {
  Object.assign(ctx, fields);
  return result;
};

/** What a handler does, and the status, type and body that it must give. */
const rows = {
  object: [() => ({ a: 'é' }), 200, JSON_TYPE, '{"a":"é"}'],
  array: [async () => [1], 200, JSON_TYPE, '[1]'],
  number: [() => 0, 200, JSON_TYPE, '0'],
  jsonText: [() => json('a'), 200, JSON_TYPE, '"a"'],
  jsonNull: [() => json(null), 200, JSON_TYPE, 'null'],
  created: [() => json({}, { status: 201, headers: { Location: '/1' } }), 201, JSON_TYPE, '{}'],
  ownType: [() => json({}, { headers: { 'Content-Type': 'a/b' } }), 200, 'a/b', '{}'],
  text: [() => text('<b>'), 200, TEXT_TYPE, '<b>'],
  empty: [() => text(''), 200, TEXT_TYPE, ''],
  noContent: [() => text('lost', { status: 204 }), 204, undefined, ''],
  view: [() => view('hello', { name: '<i>' }), 200, HTML_TYPE, 'Hi &lt;i&gt;'],
  gone: [() => view('hello', {}, { status: 410 }), 410, HTML_TYPE, 'Hi '],
  outcome: [setting({ state: { name: 'state' } }, 'hello.jsp'), 200, HTML_TYPE, 'Hi state'],
  nothing: [() => undefined, 204, undefined, ''],
  noForwarding: [setting({ body: 'own' }, 'noForwarding'), 200, TEXT_TYPE, 'own'],
  status: [setting({ status: 404 }), 404, TEXT_TYPE, 'Not Found'],
  statusAndBody: [setting({ status: 404 }, { a: 1 }), 404, JSON_TYPE, '{"a":1}'],
  buffer: [() => Buffer.from('ab'), 200, BYTES_TYPE, 'ab'],
  bytes: [() => new Uint8Array([0, 97, 98]).subarray(1), 200, BYTES_TYPE, 'ab'],
  arrayBuffer: [() => new Blob(['ab']).arrayBuffer(), 200, BYTES_TYPE, 'ab'],
  stream: [() => Readable.from(['a', 'b']), 200, BYTES_TYPE, 'ab'],
  webStream: [() => new Blob(['ab']).stream(), 200, BYTES_TYPE, 'ab'],
  blob: [() => new Blob(['ab'], { type: 'image/png' }), 200, 'image/png', 'ab'],
  response: [() => Response.json([], { status: 202 }), 202, 'application/json', '[]'],
  redirect: [() => redirect('/next'), 302, undefined, ''],
  forward: [() => forward('/?case=text'), 200, TEXT_TYPE, '<b>'],
  returnedError: [() => Object.assign(new Error(), { key: 'secret' }), 500, PROBLEM_TYPE, FAILED],
  generator: [async function* () {}, 500, PROBLEM_TYPE, FAILED],
  iterable: [() => ({ async *[Symbol.asyncIterator]() {} }), 500, PROBLEM_TYPE, FAILED],
  map: [() => new Map([['a', 1]]), 500, PROBLEM_TYPE, FAILED],
  refusal: [
    () => Promise.reject(new HttpError(404, 'No such product')),
    404,
    PROBLEM_TYPE,
    '{"type":"about:blank","title":"Not Found","status":404,"detail":"No such product"}',
  ],
};

@Filter('/*')
class Passing {
  doFilter(_ctx, next) {
    return next();
  }
}

const ByCase = handlerOf((ctx) => rows[ctx.query.case][0](ctx));
const files = { 'views/hello.eta': 'Hi <%= it.name %>' };

test('every result is answered alike directly, behind middleware and behind a filter', async (t) => {
  const direct = await serve(t, { classes: [ByCase], files });
  const observed = [
    await serve(t, { classes: [ByCase], files, middleware: [(_ctx, next) => next()] }),
    await serve(t, { classes: [ByCase, Passing], files }),
  ];
  const seen = async (client, method, name) => {
    const { status, headers, text: body } = await client.send(method, `/?case=${name}`);
    return { status, body, headers: { ...headers, date: undefined, 'x-request-id': undefined } };
  };
  for (const [name, [, status, type, body]] of Object.entries(rows)) {
    const answer = await seen(direct, 'GET', name);
    assert.deepEqual(
      [answer.status, answer.headers['content-type'], answer.body],
      [status, type, body],
      name,
    );
    assert.equal(answer.headers['x-content-type-options'], 'nosniff', name);
    for (const method of ['GET', 'HEAD', 'POST']) {
      const expected = await seen(direct, method, name);
      for (const client of observed) {
        assert.deepEqual(await seen(client, method, name), expected, name);
      }
    }
  }
});

test('pages get framing and referrer headers, which a handler can override', async (t) => {
  const headersFor = (ctx) => (ctx.query.own ? { 'X-Frame-Options': 'DENY' } : undefined);
  const Page = handlerOf((ctx) => view('hello', {}, { headers: headersFor(ctx) }));
  const { get } = await serve(t, { classes: [Page], files });
  assert.equal((await get('/')).headers['x-frame-options'], 'SAMEORIGIN');
  const { headers } = await get('/?own=1');
  assert.equal(headers['x-frame-options'], 'DENY');
  assert.equal(headers['referrer-policy'], 'strict-origin-when-cross-origin');
});

describe('redirects', () => {
  test('are 303 after a POST, and keep text as text', async (t) => {
    const { post } = await serve(t, { classes: [handlerOf((ctx) => redirect(ctx.query.to))] });
    const to = encodeURIComponent('/\\é?a=%20\r\nSet-Cookie: x');
    const { status, headers } = await post(`/?to=${to}`);
    assert.deepEqual([status, headers.location], [303, '/%5C%C3%A9?a=%20%0D%0ASet-Cookie:%20x']);
  });

  test('back never leaves the site', async (t) => {
    const { app, get } = await serve(t, { classes: [handlerOf((ctx) => back(ctx.query.or))] });
    const from = async (referer) =>
      (await get('/?or=/start', { headers: { referer } })).headers.location;
    assert.equal(await from(`${app.url}/list?page=2`), '/list?page=2');
    const foreign = ['https://other.example/', '//other.example', '/\\other.example', 'http://['];
    for (const referer of [...foreign, `${app.url}//other.example`, 'javascript:1', '']) {
      assert.equal(await from(referer), '/start', referer);
    }
    assert.equal((await get('/')).headers.location, '/');
  });
});

describe('forwards', () => {
  test('add their query, reach hidden views, and fall back on GET', async (t) => {
    const { post } = await serve(t, {
      classes: [handlerOf((ctx) => forward(ctx.query.to))],
      files: {
        'views/hidden.eta': "<%= it.parameter('a') %> <%= it.parameter('b') %>",
        'public/note.txt': 'file',
      },
    });
    const to = encodeURIComponent('/WEB-INF/hidden.jsp?a=é');
    assert.equal((await post(`/?a=old&b=kept&to=${to}`)).text, 'é kept');
    assert.equal((await post('/?to=/note.txt')).text, 'file');
  });

  test('that loop or leave the server are errors', async (t) => {
    const { get, logs } = await serve(t, { classes: [handlerOf((ctx) => forward(ctx.query.to))] });
    assert.equal((await get('/?to=/')).status, 500);
    assert.match(logs.at(-1).err.message, /forwards seem to loop/);
    assert.equal((await get('/?to=//other.example')).status, 500);
    assert.match(logs.at(-1).err.message, /cannot leave the server/);
  });
});

test('an unknown outcome is a 500 whose log entry lists the known ones', async (t) => {
  const { get, logs } = await serve(t, { classes: [handlerOf(() => 'hom')], urls: { home: '/' } });
  assert.equal((await get('/')).status, 500);
  assert.match(logs.at(-1).err.message, /Did you mean "home"\? The known outcomes are: home, noF/);
});

test('a fetched response is passed on decoded, with every cookie', async (t) => {
  const zipped = { 'Content-Encoding': 'gzip', 'Set-Cookie': ['a=1', 'b=2'] };
  const Upstream = handlerOf((ctx) => {
    ctx.set(zipped);
    return gzipSync('whole');
  });
  const upstream = await serve(t, { classes: [Upstream] });
  const { get } = await serve(t, { classes: [handlerOf(() => fetch(upstream.app.url))] });
  const { headers, text: body } = await get('/');
  assert.deepEqual([body, headers['content-encoding']], ['whole', undefined]);
  assert.deepEqual(headers['set-cookie'], ['a=1', 'b=2']);
});

describe('streams', () => {
  test('that fail before their first byte get an error page', async (t) => {
    const Missing = handlerOf(() => createReadStream('/no/such/file'));
    const { get, logs } = await serve(t, { classes: [Missing] });
    const { status, headers } = await get('/', { headers: browser });
    assert.deepEqual([status, headers['content-type']], [500, HTML_TYPE]);
    assert.match(logs.at(-1).err.message, /ENOENT/);
  });

  test('that fail half-way break the connection, and the server goes on', async (t) => {
    async function* half(second) {
      yield 'start';
      await new Promise((resolve) => setImmediate(resolve));
      yield second();
    }
    const seconds = { throws: () => assert.fail('half-way'), object: () => ({}), fine: () => '.' };
    const Half = handlerOf((ctx) => Readable.from(half(seconds[ctx.query.second])));
    const { get, logs } = await serve(t, { classes: [Half] });
    await assert.rejects(get('/?second=throws'), { code: 'ECONNRESET' });
    assert.equal(logs.at(-1).err.message, 'half-way');
    await assert.rejects(get('/?second=object'), { code: 'ECONNRESET' });
    assert.equal((await get('/?second=fine')).text, 'start.');
  });

  test('are destroyed when the client leaves, with nothing logged', async (t) => {
    const endless = new Readable({ read: () => endless.push(Buffer.alloc(65_536)) });
    const closed = new Promise((resolve) => endless.on('close', resolve));
    const { app, logs } = await serve(t, { classes: [handlerOf(() => endless)] });
    await (await fetch(app.url)).body.cancel();
    await closed;
    assert.deepEqual(
      logs.filter(({ level }) => level > 30),
      [],
    );
  });
});
