import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { koaBody } from 'koa-body';
import { serve } from '../support/serve.js';
import { chunked, digest, Echo, formType, multipart, withHeaders } from './support.js';

const typed = (type, body) => ({ headers: { 'content-type': type }, body });
const asJson = (body) => typed('application/json', body);
const asForm = (body) => typed(formType, body);
const compressed = (encoding, compress) => (options) =>
  withHeaders({ ...options, body: compress(options.body) }, { 'content-encoding': encoding });
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const latin1 = (text) => Buffer.from(text, 'latin1');
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const long = (json) => json.padEnd(20_000);
const numbered = (count) => Array.from({ length: count }, (_, index) => index);

const accepted = [
  [asJson('{"a":"é\uFFFD"}'), { a: 'é\uFFFD' }],
  [asJson('null'), null],
  [typed('Application/Merge-Patch+JSON; Charset="UTF8"', '[1]'), [1]],
  [asJson('\uFEFF{"a":1}'), { a: 1 }],
  [asJson(utf16('{"a":"日本"}')), { a: '日本' }],
  [asJson(utf16('{"a":"日本"}').swap16()), { a: '日本' }],
  [typed('application/json; charset=iso-8859-1', latin1('"é"')), 'é'],
  [asJson('{"constructor":{"name":1}}'), { constructor: { name: 1 } }],
  [asJson(nested(32)), JSON.parse(nested(32))],
  [typed('text/csv; charset=windows-1252', Buffer.from([0x80])), '€'],
  [typed('text/plain', '\uFEFFé'), 'é'],
  [asForm('a=1+%2B+%C3%A9&b=é&c=100%&d'), { a: '1 + é', b: 'é', c: '100%', d: '' }],
  [typed(`${formType}; charset=ISO-8859-1`, 'caf%E9=%80'), { café: '€' }],
  [typed(`${formType}; charset=Shift_JIS`, 'a=%93%FA%96%7B'), { a: '日本' }],
  [asForm('a=%80&_charset_=windows-1252'), { a: '€', _charset_: 'windows-1252' }],
  [asForm('a=%C3%A9&_charset_='), { a: 'é', _charset_: '' }],
  [asJson(long(nested(32))), JSON.parse(nested(32))],
  [asJson(long(`["\\"${'['.repeat(40)}","prototype"]`)), [`"${'['.repeat(40)}`, 'prototype']],
  [asForm('a=à%0A \r\n \n\t'), { a: 'à\n ' }],
  [asForm('\uFEFFa=1\r\n'), { a: '1' }],
  [asForm(utf16('a=é')), { a: 'é' }],
  [asForm('a=1&a=2&b[]=1&c[1]=y&c[0]=x'), { a: ['1', '2'], b: ['1'], c: ['x', 'y'] }],
  [asForm('a.b=1&a[c].d=2&a%5Be%5D=3'), { a: { b: '1', c: { d: '2' }, e: '3' } }],
  [asForm('r[][id]=1&r[][id]=2'), { r: [{ id: '1' }, { id: '2' }] }],
  [asForm('a[7]=1&a[999999999]=2'), { a: { 7: '1', 999999999: '2' } }],
  [asForm('a=1&a.b=2'), { a: { '': '1', b: '2' } }],
  [asForm('a[=1&[b]=2&c..d=3&=4'), { 'a[': '1', '[b]': '2', 'c..d': '3', '': '4' }],
  [asForm('toString=1&constructor.a=2'), { toString: '1', constructor: { a: '2' } }],
];

const refused = [
  [asJson('{"a":1,}'), 400, /not valid JSON: .*position 7/],
  [asJson(latin1('"é"')), 400, /charset/],
  [asJson('{"a":{"\\u005f_proto__":{}}}'), 400, /"__proto__" is not allowed/],
  [asJson('{"constructor":{"prototype":{}}}'), 400, /"prototype" is not allowed/],
  [asJson(nested(33)), 400, /limit "depth"/],
  [asJson(long(`["\\\\",${nested(32)}]`)), 400, /limit "depth"/],
  [asJson(long('{"a":{"_\\u005Fproto__":{}}}')), 400, /"__proto__" is not allowed/],
  [asJson(long('{"constructor":{"prototype":1}}')), 400, /"prototype" is not allowed/],
  [asForm('a=1&__proto__=1'), 400, /"__proto__" is not allowed/],
  [asJson(nested(200_000)), 400, /limit "depth"/],
  [typed('application/json; charset=base64', '1'), 415, /charset "base64"/],
  [asForm('name=caf%E9'), 400, /field "name" is not text/],
  [asForm('a[__proto__][b]=1'), 400, /"__proto__" is not allowed/],
  [asForm(`a${'[a]'.repeat(32)}=1`), 400, /limit "depth"/],
  [asForm('a&'.repeat(10_001)), 400, /limit "fields"/],
  [asJson(`"${'a'.repeat(1024 * 1024 - 1)}"`), 413, /limit "body"/],
];

// The first is read directly, and the others through streams.
const ways = {
  'with a length': (options) => options,
  chunked,
  gzip: compressed('gzip', gzipSync),
  deflate: compressed('deflate', deflateSync),
  br: compressed('BR', brotliCompressSync),
};

for (const [way, wrap] of Object.entries(ways)) {
  describe(`a body sent ${way}`, () => {
    test('is parsed by its type and charset', async (t) => {
      const { post } = await serve(t, { classes: [Echo] });
      for (const [options, body] of accepted) {
        assert.deepEqual((await post('/echo', wrap(options))).json, { body }, `${options.body}`);
      }
      const bytes = wrap(typed('image/png', Buffer.from([0xff, 0])));
      assert.deepEqual((await post('/echo', bytes)).json, { bytes: 'ff00' });
      assert.deepEqual((await post('/echo', wrap(asJson('')))).json, {});
    });

    test('is refused with the cause', async (t) => {
      const { post } = await serve(t, { classes: [Echo] });
      for (const [options, status, detail] of refused) {
        const response = await post('/echo', wrap(options));
        assert.equal(response.status, status, `${detail}`);
        assert.match(response.json.detail, detail);
      }
    });

    test('may reach each limit', async (t) => {
      const { post } = await serve(t, { classes: [Echo] });
      const valueOf = async (options) => (await post('/echo', wrap(options))).json.body;
      const text = 'a'.repeat(1024 * 1024 - 2);
      assert.equal(await valueOf(asJson(`"${text}"`)), text);
      assert.equal((await valueOf(asForm('a&'.repeat(10_000)))).a.length, 10_000);
      const deep = await valueOf(asForm(`a${'[a]'.repeat(31)}=1`));
      assert.equal(JSON.stringify(deep), `${'{"a":'.repeat(32)}"1"${'}'.repeat(32)}`);
    });

    test('may be multipart', async (t) => {
      const { post } = await serve(t, { classes: [Echo] });
      const parts = [
        { name: 'a[b]', value: 'é' },
        { file: 'f', value: 'content' },
      ];
      const { fields, files } = (await post('/files', wrap(multipart(parts)))).json;
      assert.deepEqual([fields, files[0].digest], [{ a: { b: 'é' } }, digest('content')]);
    });
  });
}

test('a large form keeps a list of 22, and all of 1,500 fields', async (t) => {
  const { post } = await serve(t, { classes: [Echo] });
  const list = numbered(22).map((index) => [`list[${index}]`, `${index}`]);
  const many = numbered(1500).map((index) => [`field${index}`, `${index}`]);
  const form = [...list, ...many];
  const body = { list: numbered(22).map(String), ...Object.fromEntries(many) };
  assert.deepEqual((await post('/echo', { form })).json, { body });
  const parts = form.map(([name, value]) => ({ name, value }));
  assert.deepEqual((await post('/echo', multipart(parts))).json, { body });
});

test('every method but GET and HEAD has its body read', async (t) => {
  const { send } = await serve(t, { classes: [Echo] });
  for (const method of ['PUT', 'PATCH', 'DELETE']) {
    assert.deepEqual((await send(method, '/echo', { json: [1] })).json, { body: [1] });
  }
  assert.deepEqual((await send('GET', '/echo', { json: [1] })).json, {});
});

test('an unknown or broken compression is refused', async (t) => {
  const { post } = await serve(t, { classes: [Echo] });
  const unknown = await post('/echo', compressed('lzma', (body) => body)(asJson('1')));
  assert.deepEqual(
    [unknown.status, unknown.headers['accept-encoding']],
    [415, 'gzip, deflate, br'],
  );
  for (const damage of [(body) => body, (body) => gzipSync(body).subarray(0, 15)]) {
    const { json } = await post('/echo', compressed('gzip', damage)(asJson('[1, 2, 3]')));
    assert.match(json.detail, /not valid gzip data/);
  }
});

test('request-character-encoding is the charset of what names none', async (t) => {
  const descriptor =
    '<web-app><request-character-encoding>ISO-8859-1</request-character-encoding></web-app>';
  const { post } = await serve(t, { classes: [Echo], files: { 'WEB-INF/web.xml': descriptor } });
  for (const options of [
    asForm('a=%E9'),
    typed(`${formType}; charset=utf-8`, 'a=%C3%A9'),
    asJson('{"a":"é"}'),
    asJson(latin1('{"a":"é"}')),
    multipart([{ name: 'a', value: latin1('é') }]),
  ]) {
    assert.deepEqual((await post('/echo', options)).json, { body: { a: 'é' } });
  }
});

test('middleware can read the body before the handler does', async (t) => {
  const seen = [];
  const readEarly = async (ctx, next) => {
    seen.push(await ctx.readBody(), await ctx.readBody());
    await next();
  };
  const { post } = await serve(t, { classes: [Echo], middleware: [readEarly] });
  assert.deepEqual((await post('/echo', { json: [1] })).json, { body: [1] });
  assert.deepEqual(seen, [[1], [1]]);
});

test('a bad body is refused to its second reader as to its first', { timeout: 5000 }, async (t) => {
  const seen = [];
  const readEarly = async (ctx, next) => {
    if (ctx.query.wait) await sleep(20);
    await ctx.readBody().catch((error) => seen.push(error.message));
    await next();
  };
  const { post } = await serve(t, { classes: [Echo], middleware: [readEarly] });
  for (const path of ['/echo', '/echo?wait=1']) {
    const { status, json } = await post(path, asJson('{"a":'));
    assert.equal(status, 400);
    assert.match(json.detail, /not valid JSON/);
    assert.equal(json.detail, seen.pop());
  }
});

test("a body that the user's own parser has read is used", async (t) => {
  const middleware = [koaBody({ multipart: true })];
  const { post } = await serve(t, { classes: [Echo], middleware });
  assert.deepEqual((await post('/echo', { json: {} })).json, { body: {} });
  assert.deepEqual((await post('/echo', typed('text/plain', 'a'))).json, { body: 'a' });
  const { json } = await post('/echo', { form: 'a[b]=1&c=1&c=2' });
  assert.deepEqual(json, { body: { a: { b: '1' }, c: ['1', '2'] } });
  assert.equal((await post('/echo', asJson(nested(33)))).status, 400);
  const upload = multipart([{ file: 'a.txt', type: 'text/plain', value: 'content' }]);
  assert.equal((await post('/files', upload)).json.files[0].digest, digest('content'));
});

test("a parser's placeholder is no body, and a drained request does not hang", async (t) => {
  const meddle = async (ctx, next) => {
    if (ctx.query.drain) await ctx.req.toArray();
    else ctx.request.body = {};
    await next();
  };
  const { post } = await serve(t, { classes: [Echo], middleware: [meddle] });
  assert.deepEqual((await post('/echo', { json: [1] })).json, { body: [1] });
  assert.deepEqual((await post('/echo?drain=1', { json: [1] })).json, {});
});
