import assert from 'node:assert/strict';
import { once } from 'node:events';
import { rmSync, symlinkSync, utimesSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import compress from 'koa-compress';
import { writeFiles } from '../support/folders.js';
import { serve } from '../support/serve.js';

const digits = { 'public/digits.txt': '0123456789' };

test('a file has its type, length and validators, and HEAD has the same', async (t) => {
  const site = await serve(t, { files: { ...digits, 'public/empty.css': '', 'public/blob': 'x' } });
  const { status, text, headers } = await site.get('/digits.txt?v=1');
  assert.deepEqual([status, text], [200, '0123456789']);
  assert.equal(headers['content-type'], 'text/plain; charset=utf-8');
  assert.equal(headers['content-length'], '10');
  assert.equal(headers['cache-control'], 'no-cache');
  assert.equal(headers['x-content-type-options'], 'nosniff');

  const head = await site.send('HEAD', '/digits.txt');
  assert.deepEqual({ ...head.headers, date: '' }, { ...headers, date: '' });
  const empty = await site.get('/empty.css');
  assert.deepEqual([empty.status, empty.headers['content-length']], [200, '0']);
  assert.equal((await site.get('/blob')).headers['content-type'], 'application/octet-stream');
  assert.equal((await site.send('DELETE', '/digits.txt')).status, 405);
});

test("a page's or a style sheet's own charset is not overridden", async (t) => {
  const cases = [
    ['a.html', '<META charset=Shift_JIS>', 'text/html'],
    ['b.html', '<meta http-equiv="Content-Type" content="text/html; charset=latin1">', 'text/html'],
    ['c.html', '<meta charset="UTF-8">', 'text/html; charset=utf-8'],
    ['d.html', '<p>é</p>', 'text/html; charset=utf-8'],
    ['e.css', '@charset "iso-8859-15";', 'text/css'],
  ];
  const files = Object.fromEntries(cases.map(([name, content]) => [`public/${name}`, content]));
  const site = await serve(t, { files });
  for (const [name, content, type] of cases) {
    const { text, headers } = await site.get(`/${name}`);
    assert.deepEqual([text, headers['content-type']], [content, type]);
  }
});

test('conditions are answered from the ETag and the date', async (t) => {
  const site = await serve(t, { files: digits });
  const { etag, 'last-modified': modified } = (await site.get('/digits.txt')).headers;
  const ask = (headers) => site.get('/digits.txt', { headers });
  const same = await ask({ 'if-none-match': etag });
  assert.deepEqual([same.status, same.text, same.headers.etag], [304, '', etag]);
  assert.equal((await ask({ 'if-modified-since': modified })).status, 304);
  assert.equal((await ask({ 'if-match': '"other"' })).status, 412);
  assert.equal((await ask({ 'if-modified-since': 'never' })).status, 200);

  utimesSync(join(site.root, 'public/digits.txt'), 1, 1);
  assert.equal((await ask({ 'if-none-match': etag })).status, 200);
});

test('ranges', async (t) => {
  const site = await serve(t, { files: digits });
  const { etag, 'last-modified': modified } = (await site.get('/digits.txt')).headers;
  const tomorrow = new Date(Date.now() + 86_400_000).toUTCString();
  const cases = [
    [{ range: 'bytes=2-4' }, 206, 'bytes 2-4/10', '234'],
    [{ range: 'bytes=-2' }, 206, 'bytes 8-9/10', '89'],
    [{ range: 'bytes=-999999' }, 206, 'bytes 0-9/10', '0123456789'],
    [{ range: 'Bytes=0-1,2-3,20-' }, 206, 'bytes 0-3/10', '0123'],
    [{ range: 'bytes=2-4', 'if-range': modified }, 206, 'bytes 2-4/10', '234'],
    [{ range: 'bytes=2-4', 'if-range': etag }, 200, undefined, '0123456789'],
    [{ range: 'bytes=2-4', 'if-range': tomorrow }, 200, undefined, '0123456789'],
    [{ range: 'bytes=8-99' }, 206, 'bytes 8-9/10', '89'],
    [{ range: 'bytes=0-1,5-6' }, 200, undefined, '0123456789'],
    [{ range: 'lines=1-2' }, 200, undefined, '0123456789'],
    [{ range: 'bytes=2-4', 'if-range': '"old"' }, 200, undefined, '0123456789'],
  ];
  for (const [headers, ...expected] of cases) {
    const response = await site.get('/digits.txt', { headers });
    assert.deepEqual([response.status, response.headers['content-range'], response.text], expected);
  }
  const outside = await site.get('/digits.txt', { headers: { range: 'bytes=10-' } });
  assert.deepEqual([outside.status, outside.headers['content-range']], [416, 'bytes */10']);
  for (const range of ['bytes=2-4', 'bytes=10-']) {
    const { status, headers } = await site.send('HEAD', '/digits.txt', { headers: { range } });
    assert.deepEqual([status, headers['content-length']], [200, '10']);
  }
});

test('a large file has ranges and conditions too', async (t) => {
  const site = await serve(t, { files: { 'public/large.txt': '0123456789'.repeat(100_000) } });
  const whole = await site.get('/large.txt');
  assert.deepEqual([whole.bytes.length, whole.headers['content-length']], [1e6, '1000000']);
  const part = await site.get('/large.txt', { headers: { range: 'bytes=-3' } });
  assert.deepEqual([part.status, part.text], [206, '789']);
  const headers = { 'if-none-match': `"other", ${whole.headers.etag}` };
  assert.equal((await site.get('/large.txt', { headers })).status, 304);
});

test('/.well-known/ is served, and no other name with a dot', async (t) => {
  const hidden = ['.well-known/.a', '.well-known/WEB-INF/a', '.well-known2/a', 'a/.well-known/a'];
  const served = ['.well-known/security.txt', '.well-known/acme-challenge/token'];
  const files = Object.fromEntries([...hidden, ...served].map((name) => [`public/${name}`, name]));
  const site = await serve(t, { files });
  for (const name of served) assert.equal((await site.get(`/${name}`)).text, name);
  for (const name of hidden) assert.equal((await site.get(`/${name}`)).status, 404, name);
});

test('hidden files, other spellings and what lies outside are not found', async (t) => {
  const hidden = [
    '.env',
    '.git/config',
    'a/.secret',
    'WEB-INF/web.xml',
    'a/web-inf/b',
    'META-INF/b',
  ];
  const files = Object.fromEntries(hidden.map((name) => [`public/${name}`, 'secret']));
  const site = await serve(t, { files: { ...files, ...digits, 'secret.txt': 'secret' } });
  symlinkSync('loop', join(site.root, 'public/loop'));
  const missing = [
    '/%2eenv',
    '/WEB-INF',
    '/WEB-INF;a/web.xml',
    '/DIGITS.txt',
    '/digits.txt/',
    '/digits.txt/a',
    '/a/',
    '/loop',
    `/${'a'.repeat(5000)}`,
  ];
  for (const path of [...hidden.map((name) => `/${name}`), ...missing]) {
    assert.equal((await site.get(path)).status, 404, path);
  }
  for (const path of [
    '/../secret.txt',
    '/%2e%2e/secret.txt',
    '/..%2fsecret.txt',
    '/..%5csecret.txt',
    '/digits.txt%00',
  ]) {
    assert.equal((await site.get(path)).status, 400, path);
  }
});

test('odd names are served', async (t) => {
  const names = [
    'résumé 日本.txt',
    '100%.txt',
    '%41.txt',
    '%2F.txt',
    'a+b&c=d.txt',
    'a#b?c.txt',
    'a;b.txt',
    'a..b',
    'constructor',
  ];
  const site = await serve(t, {
    files: Object.fromEntries(names.map((name) => [`public/${name}`, name])),
  });
  for (const name of names) {
    assert.equal((await site.get(`/${encodeURIComponent(name)}`)).text, name);
  }
});

test('a folder is served by its index.html', async (t) => {
  const site = await serve(t, {
    files: { 'public/index.html': 'top', 'public/a b/index.html': 'inner' },
    contextPath: '/shop',
  });
  assert.equal((await site.get('/shop/')).text, 'top');
  assert.equal((await site.get('/shop/a%20b/')).text, 'inner');
  assert.equal((await site.get('/shop//a%20b?x=1')).headers.location, '/shop/a%20b/?x=1');
});

test('files come and go while the application runs', async (t) => {
  const site = await serve(t);
  for (const name of ['a.txt', 'b.txt']) {
    assert.equal((await site.get(`/${name}`)).status, 404);
    writeFiles(site.root, { [`public/${name}`]: name });
    assert.equal((await site.get(`/${name}`)).text, name);
  }
  rmSync(join(site.root, 'public/a.txt'));
  assert.equal((await site.get('/a.txt')).status, 404);
});

test('middleware sees the file, and its Cache-Control stays', async (t) => {
  function cache(ctx, next) {
    ctx.set('Cache-Control', 'max-age=60');
    return next();
  }
  const site = await serve(t, { files: digits, middleware: [cache, compress({ threshold: 1 })] });
  const response = await site.get('/digits.txt', { headers: { 'accept-encoding': 'gzip' } });
  assert.equal(gunzipSync(response.bytes).toString(), '0123456789');
  assert.equal(response.headers['cache-control'], 'max-age=60');
});

test('the file is closed after HEAD and when the client leaves, and no error is logged', async (t) => {
  const closings = [];
  async function watch(ctx, next) {
    await next();
    closings.push(new Promise((resolve) => ctx.body.once('close', resolve)));
  }
  const files = { ...digits, 'public/large.bin': Buffer.alloc(32 * 1024 * 1024) };
  const site = await serve(t, { files, middleware: [watch] });
  await site.send('HEAD', '/large.bin');
  const [response] = await once(get(new URL('/large.bin', site.app.url)), 'response');
  response.destroy();
  assert.equal((await Promise.all(closings)).length, 2);
  assert.equal((await site.get('/digits.txt')).status, 200);
  assert.deepEqual(
    site.logs.filter(({ level }) => level >= 40),
    [],
  );
});
