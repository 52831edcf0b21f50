import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  Get,
  Post,
  redirect,
  RequestMapping,
  Roles,
  SecureConnection,
  Service,
  Upload,
  view,
} from 'foyer-mvc';
import { testApp } from 'foyer-mvc/testing';
import { folderWith, projectWith } from '../support/folders.js';

@Service()
class Stock {
  items = new Set(['real']);
}

@RequestMapping()
class Site {
  constructor(readonly stock: Stock) {}

  @Get('/stock') list() {
    return view('stock', { items: this.stock.items });
  }
  @RequestMapping('/echo') async echo(ctx) {
    return { method: ctx.method, query: ctx.query, body: await ctx.readBody() };
  }
  @Post('/upload') async upload(@Upload('file') file, ctx) {
    return [ctx.parameter('title'), file.name, file.type, String(await file.buffer())];
  }
  @Get('/visits') visits(ctx) {
    ctx.session.visits = (ctx.session.visits ?? 0) + 1;
    return { visits: ctx.session.visits };
  }
  @Get('/forget') forget(ctx) {
    ctx.set('set-cookie', ['a=; Max-Age=0', 'b=; Expires=Thu, 01 Jan 1970 00:00:00 GMT']);
  }
  @Get('/me') @Roles('admin') me(ctx) {
    return ctx.user;
  }
  @Get('/vault') @SecureConnection() vault(ctx) {
    return { secure: ctx.secure };
  }
  @Post('/go') go(ctx) {
    ctx.status = Number(ctx.query.status ?? 303);
    ctx.set('location', ctx.query.to);
    ctx.body = '';
  }
  @Get('/loop') loop() {
    return redirect('/loop');
  }
}

async function open(t, options = {}) {
  const root = folderWith({ 'views/stock.eta': '<%= [...it.items].join() %>' });
  const site = await testApp({ root, classes: [Site], ...options });
  t.after(() => site.close());
  return site;
}

test('a response tells its view and the very objects of its model', async (t) => {
  const site = await open(t);
  const [page, other] = await Promise.all([site.get('/stock'), site.get('/echo')]);
  assert.deepEqual([page.status, page.text, page.view], [200, 'real', 'stock']);
  assert.equal(page.model.items, site.app.container.get(Stock).items);
  assert.deepEqual([other.view, other.model], [undefined, undefined]);
});

test('bind swaps a service', async (t) => {
  const bind = (container) => void container.bind(Stock).toConstantValue({ items: ['fake'] });
  assert.equal((await (await open(t, { bind })).get('/stock')).text, 'fake');
});

test('every method and kind of body arrives', async (t) => {
  const site = await open(t);
  for (const method of ['post', 'put', 'patch', 'delete']) {
    const { json } = await site[method]('/echo?q=é 1', { json: { a: [1] } });
    assert.deepEqual(json, { method: method.toUpperCase(), query: { q: 'é 1' }, body: { a: [1] } });
  }
  const form = { name: 'a&b', tags: [1, true] };
  assert.deepEqual((await site.post('/echo', { form })).json.body, {
    name: 'a&b',
    tags: ['1', 'true'],
  });
  const text = { body: 'é', headers: { 'Content-Type': 'text/plain' } };
  assert.equal((await site.request('PUT', '/echo', text)).json.body, 'é');
  assert.equal((await site.head('/stock')).bytes.length, 0);

  const files = { file: new File(['a,b'], 'résumé 日本.csv', { type: 'text/csv' }) };
  const uploaded = await site.post('/upload', { form: { title: 'CV' }, files });
  assert.deepEqual(uploaded.json, ['CV', 'résumé 日本.csv', 'text/csv', 'a,b']);
  await assert.rejects(site.post('/echo', { form, json: {} }), /one body/);
});

test('errors come as pages, and as problem JSON to a JSON request', async (t) => {
  const site = await open(t);
  assert.match((await site.get('/none')).headers['content-type'], /html/);
  assert.equal((await site.post('/none', { json: {} })).json.status, 404);
});

test('each visitor has a cookie jar, which drops what expires', async (t) => {
  const site = await open(t);
  await site.get('/visits');
  assert.deepEqual((await site.get('/visits')).json, { visits: 2 });
  const stranger = site.as();
  assert.deepEqual((await stranger.get('/visits')).json, { visits: 1 });

  stranger.cookies.clear();
  stranger.cookies.set('a', '1').set('b', '2').set('c', '3');
  await stranger.get('/forget');
  assert.deepEqual([...stranger.cookies], [['c', '3']]);
});

test("as(user) meets the guards, and others fall to the application's identify", async (t) => {
  const identify = (ctx) => (ctx.get('x-token') ? { id: 'token', roles: ['admin'] } : undefined);
  const site = await open(t, { identify });
  const admin = { id: 1, roles: ['admin'], name: 'Site admin' };
  assert.deepEqual((await site.as(admin).get('/me')).json, admin);
  assert.equal((await site.as({ id: 2, roles: [] }).get('/me')).status, 403);
  assert.equal((await site.get('/me')).status, 401);
  assert.equal((await site.get('/me', { headers: { 'x-token': 'a' } })).json.id, 'token');
});

test('a request can be secure, and a redirect to HTTPS can be followed', async (t) => {
  const site = await open(t);
  assert.deepEqual((await site.get('/vault', { secure: true })).json, { secure: true });
  assert.match((await site.get('/vault')).headers.location, /^https:/);
  assert.deepEqual((await site.get('/vault', { follow: true })).json, { secure: true });
});

test('redirects are followed as a browser would, within the application', async (t) => {
  const site = await open(t);
  const request = { json: { a: 1 }, follow: true };
  assert.equal((await site.post('/go?to=/echo', request)).json.method, 'GET');
  assert.deepEqual((await site.post('/go?to=/echo&status=307', request)).json.body, { a: 1 });
  assert.equal((await site.post('/go?to=http://other.invalid/', request)).status, 303);
  await assert.rejects(site.get('/loop', { follow: true }), /never end/);
});

test("without scan or classes, the folder of package.json's main is scanned", async (t) => {
  const root = projectWith({
    'package.json': '{ "type": "module", "main": "out/main.js" }',
    'out/hello.js': 'export class Hello { handleRequest() { return { found: true }; } }',
    'foyer.xml': '<foyer><request id="hello" handlerClass="Hello"/></foyer>',
  });
  const site = await open(t, { root, classes: undefined });
  assert.deepEqual((await site.get('/hello')).json, { found: true });
  await assert.rejects(testApp({ root: folderWith() }), /option scan or classes/);
});
