import assert from 'node:assert/strict';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { bodyParser } from '@koa/bodyparser';
import cors from '@koa/cors';
import etag from '@koa/etag';
import { CrossOrigin, Get, Post, RequestMapping, Roles, view } from 'foyer-mvc';
import Koa from 'koa';
import { koaBody } from 'koa-body';
import compress from 'koa-compress';
import conditional from 'koa-conditional-get';
import helmet from 'koa-helmet';
import mount from 'koa-mount';
import koaPassport from 'koa-passport';
import session from 'koa-session';
import serveStatic from 'koa-static';
import { Strategy } from 'passport-local';
import { folderWith } from '../support/folders.js';
import { handlerOf } from '../support/handler.js';
import { clientFor } from '../support/http.js';
import { until } from '../support/process.js';
import { serve } from '../support/serve.js';

const admin = { id: 'ann', roles: ['admin'] };

@RequestMapping()
class Site {
  @Get('/page')
  page() {
    return view('page');
  }

  @Get('/data')
  data(ctx) {
    return { link: ctx.urlFor(Site, 'data'), ...ctx.query };
  }

  @Post('/echo')
  echo(ctx) {
    return { name: ctx.parameter('name') };
  }

  @Post('/shared')
  @CrossOrigin('https://app.example')
  shared() {
    return {};
  }

  @Get('/count')
  count(ctx) {
    ctx.session.count = (ctx.session.count ?? 0) + 1;
    return ctx.session.count;
  }

  @Get('/admin')
  @Roles('admin')
  admin(ctx) {
    return { id: ctx.user.id };
  }
}

const files = { 'views/page.eta': '<p>page</p>', 'public/a.css': 'a {}' };
const start = (t, middleware, options) =>
  serve(t, { classes: [Site], files, middleware, ...options });
const errorsOf = ({ logs }) => logs.filter(({ level }) => level >= 50);

test('koa-compress compresses pages, JSON, files and errors', async (t) => {
  const site = await start(t, [compress({ threshold: 0 })]);
  for (const path of ['/page', '/data', '/a.css', '/missing']) {
    const { bytes } = await site.get(path, { headers: { 'accept-encoding': 'gzip' } });
    assert.equal(gunzipSync(bytes).toString(), (await site.get(path)).text);
  }
});

test('@koa/etag with koa-conditional-get answers 304 for what is unchanged', async (t) => {
  const site = await start(t, [conditional(), etag()]);
  for (const path of ['/page', '/data', '/a.css']) {
    const headers = { 'if-none-match': (await site.get(path)).headers.etag };
    assert.equal((await site.get(path, { headers })).status, 304);
    assert.equal((await site.get('/data?changed=1', { headers })).status, 200);
  }
});

test("koa-helmet's headers win, and the 403 that its referrer policy causes says so", async (t) => {
  const site = await start(t, [helmet()]);
  for (const path of ['/page', '/missing']) {
    const { headers } = await site.get(path);
    assert.match(headers['content-security-policy'], /default-src/);
    assert.equal(headers['referrer-policy'], 'no-referrer');
  }
  const { status, json } = await site.post('/echo', { headers: { origin: 'null' } });
  assert.equal(status, 403);
  assert.match(json.detail, /Set Referrer-Policy to "same-origin"/);

  const mended = await start(t, [helmet({ referrerPolicy: { policy: 'same-origin' } })]);
  assert.equal((await mended.get('/page')).headers['referrer-policy'], 'same-origin');
});

test('@koa/cors shares what is read, and a POST needs @CrossOrigin', async (t) => {
  const site = await start(t, [cors()]);
  const headers = { origin: 'https://app.example' };
  assert.equal((await site.get('/data', { headers })).headers['access-control-allow-origin'], '*');
  const refused = await site.post('/echo', { headers });
  assert.equal(refused.status, 403);
  assert.match(refused.json.detail, /@CrossOrigin.*CORS middleware does not lift/);
  assert.equal((await site.post('/shared', { headers })).status, 200);
});

for (const [name, parser] of Object.entries({
  '@koa/bodyparser': bodyParser({ jsonLimit: 100 }),
  'koa-body': koaBody({ jsonLimit: 100, multipart: true }),
})) {
  test(`${name} parses for Foyer, and a bad body is the client's fault`, async (t) => {
    const site = await start(t, [parser]);
    assert.equal((await site.post('/echo', { json: { name: 'Bo' } })).json.name, 'Bo');
    assert.equal((await site.post('/echo', { form: { name: 'Bo' } })).json.name, 'Bo');
    const cases = [
      [400, '{"name":'],
      [400, 'name'],
      [400, '{"__proto__":{}}'],
      [413, JSON.stringify({ name: 'x'.repeat(200) })],
      [415, '{}', { 'content-encoding': 'lzma' }],
    ];
    if (name === 'koa-body') cases.push([400, 'x', { 'content-type': 'multipart/form-data' }]);
    for (const [status, body, more] of cases) {
      const headers = { 'content-type': 'application/json', ...more };
      assert.equal((await site.post('/echo', { body, headers })).status, status, body);
    }
    assert.deepEqual(errorsOf(site), []);
  });
}

test("koa-session takes over ctx.session, and login stays in Foyer's own", async (t) => {
  const site = await start(t, []);
  site.app.koa.keys = ['a secret for tests'];
  site.app.koa.use(session(site.app.koa));
  site.app.koa.use((ctx, next) => (ctx.path === '/login' ? ctx.login(admin) : next()));
  const { cookie } = await site.get('/count');
  assert.match(cookie, /^koa\.sess=/);
  assert.equal((await site.get('/count', { headers: { cookie } })).json, 2);
  const login = await site.get('/login');
  assert.doesNotMatch(login.cookie, /koa\.sess=/);
  assert.equal((await site.get('/admin', { headers: { cookie: login.cookie } })).status, 200);
});

describe('koa-passport', () => {
  const passport = new koaPassport.KoaPassport();
  passport.use(new Strategy((_name, password, done) => done(null, password === 'right' && admin)));
  const form = (password) => ({ form: { username: 'ann', password } });

  @RequestMapping()
  class Login {
    @Post('/login')
    async login(ctx) {
      await passport.authenticate('local', { session: false })(ctx, async () => {
        ctx.redirect(await ctx.login(ctx.state.user));
      });
    }

    @Post('/own-session')
    async withOwnSession(ctx) {
      await passport.authenticate('local')(ctx, async () => undefined);
    }
  }

  test('a strategy says who the user is, and ctx.login() remembers that', async (t) => {
    const site = await start(t, [], { classes: [Site, Login] });
    assert.equal((await site.post('/login', form('wrong'))).status, 401);
    const { status, cookie } = await site.post('/login', form('right'));
    assert.equal(status, 302);
    assert.equal((await site.get('/admin', { headers: { cookie } })).json.id, 'ann');
  });

  test("Passport's own session fails with what to use", async (t) => {
    const middleware = [passport.initialize(), passport.session()];
    const site = await start(t, middleware, { classes: [Site, Login] });
    assert.equal((await site.post('/own-session', form('right'))).status, 500);
    assert.match(errorsOf(site)[0].err.message, /ctx\.login\(user\).*session: false/);
  });
});

test('middleware may set ctx.user, for that request', async (t) => {
  async function recognise(ctx, next) {
    if (ctx.query.login) await ctx.login(admin);
    if (ctx.query.token) ctx.user = ctx.query.token === 'right' ? admin : undefined;
    await next();
  }
  const site = await start(t, [recognise]);
  const { json, cookie } = await site.get('/admin?token=right');
  assert.deepEqual([json.id, cookie], ['ann', undefined]);
  assert.equal((await site.get('/admin')).status, 401);
  const headers = { cookie: (await site.get('/admin?login=1')).cookie };
  assert.equal((await site.get('/admin?token=wrong', { headers })).status, 401);
  assert.equal((await site.get('/admin', { headers })).status, 200);
});

test('koa-static serves its folder, outside the guards', async (t) => {
  const folder = folderWith({ 'more/admin': 'open', 'more/b.css': 'b {}' });
  const site = await start(t, [serveStatic(join(folder, 'more'))]);
  assert.equal((await site.get('/b.css')).text, 'b {}');
  assert.equal((await site.get('/a.css')).text, 'a {}');
  assert.equal((await site.get('/admin')).text, 'open');
});

describe('koa-mount', () => {
  async function mounted(t, path, contextPath, before = []) {
    const { app } = await start(t, [], { contextPath });
    const errors = [];
    const outer = new Koa().on('error', (error) => errors.push(error));
    const nested = [path].flat().reduceRight((inner, prefix) => mount(prefix, inner), app.koa);
    for (const step of [...before, nested]) outer.use(step);
    const server = outer.use((ctx) => (ctx.body = 'outer')).listen(0, '127.0.0.1');
    t.after(() => server.close());
    await once(server, 'listening');
    return { errors, ...clientFor(`http://127.0.0.1:${server.address().port}`) };
  }

  test('mounts a Koa application in Foyer', async (t) => {
    const inner = new Koa().use((ctx) => (ctx.body = ctx.path));
    const site = await start(t, [mount('/old', inner)]);
    assert.equal((await site.get('/old/a')).text, '/a');
    assert.equal((await site.get('/data')).status, 200);
  });

  test('mounts Foyer at its context path', async (t) => {
    for (const path of ['/f', '/f/']) {
      const site = await mounted(t, path, '/f');
      assert.deepEqual((await site.get('/f/data?a=1')).json, { link: '/f/data', a: '1' });
      assert.equal((await site.post('/f/echo', { form: { name: 'Bo' } })).json.name, 'Bo');
      assert.equal((await site.get('/f/admin')).status, 401);
      assert.equal((await site.get('/f/missing')).status, 404);
      assert.equal((await site.get('/other')).text, 'outer');
    }
  });

  test('mounts Foyer below several prefixes', async (t) => {
    const site = await mounted(t, ['/a', '/b'], '/a/b');
    assert.deepEqual((await site.get('/a/b/data?a=1')).json, { link: '/a/b/data', a: '1' });
    assert.equal((await site.get('/a/other')).text, 'outer');
  });

  test("takes the body that the outer application's parser has read", async (t) => {
    const site = await mounted(t, '/f', '/f', [bodyParser()]);
    assert.equal((await site.post('/f/echo', { form: { name: 'Bo' } })).json.name, 'Bo');
    assert.equal((await site.post('/f/echo', { json: { name: 'Al' } })).json.name, 'Al');
  });

  test('says what to do if the context path is another', async (t) => {
    const site = await mounted(t, '/f');
    assert.equal((await site.get('/f/data')).status, 500);
    assert.match(site.errors[0].message, /contextPath.*callback\(\)/);
  });
});

describe("Koa's error event", () => {
  test('an error that is emitted is logged', async (t) => {
    const Handler = handlerOf((ctx) => {
      Promise.reject(new Error('Later.')).catch((error) => ctx.app.emit('error', error, ctx));
    });
    const site = await serve(t, { classes: [Handler] });
    assert.equal((await site.get('/')).status, 204);
    site.app.koa.emit('error', new Error('Alone.'));
    await until(() => errorsOf(site).length === 2);
    const seen = errorsOf(site).map(({ err, path }) => [err.message, path]);
    assert.deepEqual(seen, [
      ['Later.', '/'],
      ['Alone.', undefined],
    ]);
  });

  test('a frozen error is logged as itself, once, and listeners get it', async (t) => {
    const frozen = Object.freeze(Object.assign(new RangeError('Frozen.'), { code: 'E1' }));
    const cases = [
      [frozen, (err) => err],
      [Object.assign(new Error('Outer.'), { inner: frozen }), (err) => err.inner],
      [new AggregateError([frozen], 'Several.'), (err) => err.aggregateErrors[0]],
    ];
    for (const [thrown, pick] of cases) {
      const site = await serve(t, { classes: [handlerOf(() => Promise.reject(thrown))] });
      const heard = [];
      site.app.koa.on('error', (error) => heard.push(error));
      assert.equal((await site.get('/')).status, 500);
      assert.deepEqual([heard.length, errorsOf(site).length], [1, 1]);
      assert.equal(heard[0], thrown);
      const { type, message, code, stack } = pick(errorsOf(site)[0].err);
      assert.deepEqual([type, message, code, stack], ['RangeError', 'Frozen.', 'E1', frozen.stack]);
    }
  });
});
