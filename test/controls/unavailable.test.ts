import assert from 'node:assert/strict';
import { test } from 'node:test';
import { forward, Get, Post, RequestMapping, SecureConnection } from 'foyer-mvc';
import { browser } from '../support/http.js';
import { serveWith, warningsIn } from './support.js';

@RequestMapping()
class Site {
  @Get('/a') a() {}
  @Get('/secure') @SecureConnection() secure() {}
  @Get('/status') status() {
    return forward('/WEB-INF/status.jsp');
  }
  @Get('/detour') detour() {
    return forward('/a');
  }
  @Get('/sorry') sorry() {
    return { sorry: true };
  }
  @Get('/login') form() {}
  @Post('/login') async login(ctx) {
    await ctx.login({ id: 1, roles: ['admin'] });
  }
}

const files = {
  'views/errors/503.eta': 'Back soon',
  'views/status.eta': 'up',
  'public/a.css': 'a',
};
const options = { classes: [Site], files, urls: { login: '/login' }, health: '/health' };
const closed = (attributes = '') => `<path pattern="/*"><unavailable ${attributes}/></path>`;
const exempt = '<unavailable remove="true"/>';

async function statusesAt(get, paths, given) {
  return Promise.all(paths.map(async (path) => (await get(path, given)).status));
}

test('a closed path answers 503 before anything else, but not to health checks', async (t) => {
  const { get, logs } = await serveWith(t, closed('retryAfter="10m"'), options);
  const page = await get('/a', { headers: browser, user: 'admin' });
  assert.deepEqual(
    [page.status, page.text, page.headers['retry-after']],
    [503, 'Back soon', '600'],
  );
  const paths = ['/secure', '/a.css', '/nothing', '/login', '/health/ready'];
  assert.deepEqual(await statusesAt(get, paths), [503, 503, 503, 503, 200]);
  assert.deepEqual(
    logs.filter(({ level }) => level >= 40),
    [],
  );
});

test('an exempt extension opens no handler whose path the client ends in it', async (t) => {
  @RequestMapping()
  class Styles {
    @Get('/orders/:id') order() {}
    @Get('/files/*') files() {}
    @Get('/themes/:name.css') theme() {}
  }
  const xml = `${closed()}<path pattern="*.css">${exempt}<header name="X-Style" value="1"/></path>`;
  const { get } = await serveWith(t, xml, { ...options, classes: [Styles] });
  const paths = ['/a.css', '/themes/dark.css', '/orders/7.css', '/files/a/b.css'];
  assert.deepEqual(await statusesAt(get, paths), [200, 204, 503, 503]);
  assert.equal((await get('/orders/7.css')).headers['x-style'], '1');
});

test('an error page is exempt', async (t) => {
  const xml = '<request ref="Site"><unavailable/></request><url id="error" url="/sorry"/>';
  const { get } = await serveWith(t, xml, options);
  const { status, json } = await get('/a', { headers: browser });
  assert.deepEqual([status, json], [503, { sorry: true }]);
});

test('remove exempts a route with its view, or a narrower path, in any order', async (t) => {
  const xml = `<path pattern="*.css">${exempt}</path>${closed()}
    <request ref="Site.status">${exempt}</request><request ref="Site.detour">${exempt}</request>`;
  const { get } = await serveWith(t, xml, options);
  assert.deepEqual(
    await statusesAt(get, ['/a.css', '/status', '/detour', '/a']),
    [200, 200, 503, 503],
  );

  const wider = await serveWith(
    t,
    `<path pattern="/a"><unavailable/></path><path pattern="/*">${exempt}</path>`,
    options,
  );
  assert.equal((await wider.get('/a')).status, 503);

  const byId = await serveWith(t, `${closed()}<request id="Site.a">${exempt}</request>`, options);
  assert.equal((await byId.get('/a')).status, 503);
  assert.match(warningsIn(byId.logs)[0].msg, /only ref can loosen/);
});

test('with exceptRole, that role can log in and gets through', async (t) => {
  const { get, post, logs } = await serveWith(t, closed('exceptRole="admin, ops"'), options);
  assert.deepEqual(await statusesAt(get, ['/a', '/login']), [503, 204]);
  assert.equal((await get('/a', { user: 'clerk' })).status, 503);
  const { cookie } = await post('/login');
  assert.equal((await get('/a', { headers: { cookie } })).status, 204);
  assert.deepEqual(
    warningsIn(logs).map(({ code }) => code),
    ['login-unavailable'],
  );

  for (const exemption of [
    `<path pattern="/login">${exempt}</path>`,
    `<request ref="Site.form">${exempt}</request>`,
  ]) {
    const quiet = await serveWith(t, closed('exceptRole="admin"') + exemption, options);
    assert.deepEqual(warningsIn(quiet.logs), []);
  }
});
