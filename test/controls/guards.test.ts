import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CrossOrigin, CurrentUser, Filter, Get, Post, RequestMapping, Roles } from 'foyer-mvc';
import { HttpError, redirect, SecureConnection, text } from 'foyer-mvc';
import { browser } from '../support/http.js';
import { serve } from '../support/serve.js';

@RequestMapping('/office')
@Roles('staff', 'owner')
class Office {
  @Get() door(@CurrentUser() user) {
    return user;
  }
  @Post('/safe') @Roles('cashier') safe() {
    return text('open');
  }
}

@RequestMapping()
class Site {
  @Get('/profile') @Roles() profile() {
    return text('profile');
  }
  @RequestMapping('/pay') @SecureConnection() pay() {
    return text('paid');
  }
  @Post('/note') note() {
    return text('noted');
  }
  @Post('/widget') @CrossOrigin('https://partner.example') @Roles() widget() {
    return text('widget');
  }
  @RequestMapping('/public') @CrossOrigin('*') open() {
    return text('public');
  }
}

const classes = [Office, Site];

test('any one role suffices, and a class and its method must both pass', async (t) => {
  const { get, post } = await serve(t, { classes });
  assert.deepEqual((await get('/office', { user: 'owner' })).json.roles, ['owner']);
  assert.equal((await get('/office', { user: 'cashier' })).status, 403);
  assert.equal((await get('/office')).status, 401);
  assert.equal((await post('/office/safe', { user: 'cashier' })).status, 403);
  assert.equal((await post('/office/safe', { user: 'staff' })).status, 403);
  assert.equal((await post('/office/safe', { user: 'staff,cashier' })).status, 200);
  assert.equal((await get('/profile', { user: 'anyone' })).status, 200);
  assert.equal((await get('/profile')).status, 401);
});

test('identify may wait, refuse, or give something that is no user', async (t) => {
  const users = {
    none: null,
    text: { id: 1, roles: 'not-staff' },
    staff: { id: 2, roles: ['staff'] },
  };
  async function identify(ctx) {
    if (ctx.query.as === 'expired') throw new HttpError(401, 'The token has expired.');
    return users[ctx.query.as];
  }
  const { get } = await serve(t, { classes, identify });
  assert.equal((await get('/office?as=staff')).status, 200);
  assert.equal((await get('/office?as=none')).status, 401);
  assert.equal((await get('/office?as=text')).status, 403);
  assert.equal((await get('/office?as=expired')).json.detail, 'The token has expired.');
});

test('a browser is sent to the login URL, and other clients get 401', async (t) => {
  const { get } = await serve(t, { classes, urls: { login: '/login' }, contextPath: '/app' });
  const { status, headers } = await get('/app/office', { headers: browser });
  assert.deepEqual([status, headers.location], [302, '/app/login']);
  assert.equal((await get('/app/office')).status, 401);
  assert.equal((await get('/app/office', { headers: browser, user: 'x' })).status, 403);
});

test('a guard on the login page itself ends in 401, not in a loop', async (t) => {
  const files = { 'foyer.xml': '<foyer><guard pattern="/*" role="staff"/></foyer>' };
  const { get } = await serve(t, { files, urls: { login: '/login' } });
  assert.equal((await get('/login', { headers: browser })).status, 401);
});

test('an insecure read is redirected with its query, and other methods are refused', async (t) => {
  const { get, post, send } = await serve(t, { classes, httpsPort: 8443 });
  const headers = { host: 'shop.example:8080', 'x-forwarded-proto': 'https' };
  assert.equal(
    (await get('/pay?a=1', { headers })).headers.location,
    'https://shop.example:8443/pay?a=1',
  );
  assert.equal((await send('HEAD', '/pay')).status, 302);
  assert.equal((await post('/pay', { headers })).status, 403);
  assert.equal((await get('/pay', { headers: { host: 'a.example/b' } })).status, 400);
});

test('only what the trusted proxies wrote is believed', async (t) => {
  const { get } = await serve(t, { classes, trustProxy: true });
  const via = (proto) =>
    get('/pay', { headers: { host: 'shop.example', 'x-forwarded-proto': proto } });
  assert.equal((await via('https')).status, 200);
  assert.equal((await via('https, http')).headers.location, 'https://shop.example/pay');
});

test('an unsafe request from another origin is refused', async (t) => {
  const { app, get, post } = await serve(t, { classes });
  const rows = [
    [{}, 200],
    [{ origin: app.url }, 200],
    [{ 'sec-fetch-site': 'same-origin', origin: 'https://public.example' }, 200],
    [{ 'sec-fetch-site': 'none' }, 200],
    [{ 'sec-fetch-site': 'cross-site' }, 403],
    [{ 'sec-fetch-site': 'same-site', origin: app.url }, 403],
    [{ origin: 'https://other.example' }, 403],
    [{ origin: 'http://127.0.0.1:1' }, 403],
    [{ origin: 'null' }, 403],
  ];
  for (const [headers, status] of rows) {
    assert.equal((await post('/note', { headers })).status, status, JSON.stringify(headers));
  }
  const link = { headers: { 'sec-fetch-site': 'cross-site' }, user: 'a' };
  assert.equal((await get('/profile', link)).status, 200);
});

test('@CrossOrigin admits its origins and answers their preflights', async (t) => {
  const { post, send } = await serve(t, { classes });
  const origin = 'https://partner.example';
  const asking = {
    'access-control-request-method': 'POST',
    'access-control-request-headers': 'x-a',
  };
  const preflight = await send('OPTIONS', '/widget', { headers: { origin, ...asking } });
  assert.equal(preflight.status, 204);
  assert.equal(preflight.headers['access-control-allow-origin'], origin);
  assert.equal(preflight.headers['access-control-allow-headers'], 'x-a');

  const stranger = { origin: 'https://other.example' };
  const refused = await send('OPTIONS', '/widget', { headers: { ...stranger, ...asking } });
  assert.equal(refused.headers['access-control-allow-origin'], undefined);
  assert.equal((await post('/widget', { headers: stranger, user: 'a' })).status, 403);
  assert.equal((await post('/widget', { headers: { origin }, user: 'a' })).status, 200);
  const anonymous = await post('/widget', { headers: { origin } });
  assert.deepEqual(
    [anonymous.status, anonymous.headers['access-control-allow-origin']],
    [401, origin],
  );
});

test("@CrossOrigin('*') admits every origin, but not with the visitor's cookies", async (t) => {
  const { post } = await serve(t, { classes });
  const origin = 'https://other.example';
  const { status, headers } = await post('/public', { headers: { origin } });
  assert.deepEqual([status, headers['access-control-allow-origin']], [200, '*']);
  assert.equal(headers['access-control-allow-credentials'], undefined);
  assert.equal((await post('/public', { headers: { origin, cookie: 'a=1' } })).status, 403);
});

test('guards run before the body is read', async (t) => {
  const { post } = await serve(t, { classes });
  const broken = { body: '{', headers: { 'content-type': 'application/json' } };
  assert.equal((await post('/office/safe', broken)).status, 401);
  assert.equal((await post('/office/safe', { ...broken, user: 'staff,cashier' })).status, 400);
});

test('a subclass adds guards to inherited routes, and an override drops none', async (t) => {
  @RequestMapping('/branch')
  @Roles('local')
  class Branch extends Office {
    @Post('/vault') override safe() {
      return text('vault');
    }
  }
  const { get, post } = await serve(t, { classes: [Branch] });
  assert.equal((await get('/branch', { user: 'staff' })).status, 403);
  assert.equal((await get('/branch', { user: 'local' })).status, 403);
  assert.equal((await get('/branch', { user: 'staff,local' })).status, 200);
  assert.equal((await post('/branch/vault', { user: 'staff,local' })).status, 403);
  assert.equal((await post('/branch/vault', { user: 'staff,local,cashier' })).text, 'vault');
});

test('a URL guard covers every spelling of what it guards, and nothing beside it', async (t) => {
  const guards = ['/a/*', '/note', '/one.jsp', '/two', '/docs/index.html', '/home/'];
  const { get, post } = await serve(t, {
    classes,
    files: {
      'foyer.xml': `<foyer>${guards.map((at) => `<guard pattern="${at}" role="x"/>`).join('')}</foyer>`,
      'views/pages/about.eta': '',
      'views/pages/one.eta': '',
      'views/pages/two.eta': '',
      'views/pages/home/index.eta': '',
      'public/docs/index.html': '',
    },
  });
  assert.equal((await get('/about')).status, 200);
  assert.equal((await post('/note/')).status, 401);
  for (const path of [
    '/a',
    '/a/b',
    '/one',
    '/two.jsp',
    '/docs/',
    '/home/index',
    '/home/index.jsp',
  ]) {
    assert.equal((await get(path)).status, 401, path);
  }
});

test('middleware, guards, filters and the handler run in that order', async (t) => {
  const steps = [];
  @Filter('/office/*')
  class Audit {
    async doFilter(ctx, next) {
      if (ctx.query.away) return redirect('/away');
      steps.push(`filter ${(await ctx.readBody())?.note}`);
      await next();
      steps.push(`filter saw ${ctx.status}`);
    }
  }
  async function log(ctx, next) {
    await next();
    steps.push(`middleware saw ${ctx.status}`);
  }
  const { get, post } = await serve(t, { classes: [Office, Audit], middleware: [log] });
  await get('/office');
  await post('/office/safe', { user: 'staff,cashier', form: { note: 'hi' } });
  await get('/office/none');
  assert.deepEqual(steps, [
    'middleware saw 401',
    ...['filter hi', 'filter saw 200', 'middleware saw 200'],
    ...['filter undefined', 'filter saw 404', 'middleware saw 404'],
  ]);
  assert.equal((await get('/office?away=1', { user: 'staff' })).headers.location, '/away');
});

test('a filter that does not wait for next still gets the right answer', async (t) => {
  @Filter('/*')
  class Hasty {
    doFilter(_ctx, next) {
      next();
    }
  }
  @RequestMapping('/slow')
  class Slow {
    async handleRequest(ctx) {
      await new Promise((resolve) => setImmediate(resolve));
      return ctx.query.fail ? ctx.throw(409) : text('late');
    }
  }
  const { get } = await serve(t, { classes: [Hasty, Slow] });
  assert.equal((await get('/slow')).text, 'late');
  assert.equal((await get('/slow?fail=1')).status, 409);
});

test('a filter may return what a handler would, in place of going on', async (t) => {
  @Filter('/*')
  class Cache {
    async doFilter(ctx, next) {
      if (ctx.query.cached) return { cached: true };
      await next();
      return { ignored: true };
    }
  }
  const { get } = await serve(t, { classes: [Cache], files: { 'public/a.txt': 'fresh' } });
  assert.deepEqual((await get('/a.txt?cached=1')).json, { cached: true });
  assert.equal((await get('/a.txt')).text, 'fresh');
});

test("a filter's result after next() keeps nothing of the answer that it replaces", async (t) => {
  @Filter('/*')
  class Replacing {
    async doFilter(ctx, next) {
      ctx.params.seen = 'yes';
      await next();
      return text('<b>');
    }
  }
  const { get } = await serve(t, { classes: [Replacing], files: { 'public/a/b.html': 'page' } });
  for (const [path, expected] of Object.entries({ '/a/b.html': 200, '/a': 200, '/none': 404 })) {
    const { status, headers, text: body } = await get(path);
    assert.deepEqual(
      [status, headers['content-type'], headers.etag, headers.location, body],
      [expected, 'text/plain; charset=utf-8', undefined, undefined, '<b>'],
    );
  }
});
