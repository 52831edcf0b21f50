import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CrossOrigin, Get, HttpError, Post, RequestMapping, Roles } from 'foyer-mvc';
import { forward, json, redirect, view } from 'foyer-mvc';
import { openPage } from '../support/chromium.js';
import { needs } from '../support/needs.js';
import { serve } from '../support/serve.js';

@RequestMapping()
class Site {
  @Get('/admin')
  @Roles('admin')
  admin(ctx) {
    if (ctx.query.own) ctx.set('Cache-Control', 'max-age=5');
    if (ctx.query.raw) return ctx.res.end('raw');
    if (ctx.query.fail) throw new HttpError(409);
    return ctx.query.json ? { secret: 1 } : view('admin');
  }

  @Get('/alias')
  alias() {
    return forward('/admin');
  }

  @Get('/login')
  loginPage() {
    return view('login');
  }

  @Post('/login')
  async login(ctx) {
    await ctx.login({ id: 1, roles: ['admin'] });
    return redirect('/admin');
  }

  @Post('/logout')
  async logout(ctx) {
    await ctx.logout();
    return view('bye');
  }

  @Get('/expired')
  expired(ctx) {
    if (ctx.query.own) ctx.set('WWW-Authenticate', 'Bearer');
    if (ctx.query.thrown) throw new HttpError(401);
    return json({}, { status: 401 });
  }

  @Post('/notes')
  @CrossOrigin('https://app.example')
  add(ctx) {
    if (ctx.query.own) ctx.set('Access-Control-Expose-Headers', 'X-Total');
    ctx.cookies.set('a', 'b');
    return json({}, { status: 201, headers: { Location: '/notes/1', 'X-Total': '1' } });
  }

  @Post('/open')
  @CrossOrigin('*')
  open() {
    return json({}, { status: 201, headers: { Location: '/notes/2' } });
  }
}

const files = {
  'foyer.xml': `<foyer>
    <url id="login" url="/login"/>
    <guard pattern="/private/*" role="admin"/>
  </foyer>`,
  'views/admin.eta':
    '<h1>Secret</h1><form method="post" action="/logout"><button>Out</button></form>',
  'views/login.eta':
    '<h1>Log in</h1><form method="post" action="/login"><button>In</button></form>',
  'views/bye.eta': '<h1>Bye</h1>',
  'views/pages/private/page.eta': 'page',
  'public/private/a.txt': 'a',
  'public/a.txt': 'a',
};
const start = (t, options) => serve(t, { classes: [Site], files, ...options });

test('an answer behind a role is not stored, unless the application says so', async (t) => {
  const cases = {
    '/admin': 'no-store',
    '/admin?json=1': 'no-store',
    '/admin?raw=1': 'no-store',
    '/admin?fail=1': 'no-store',
    '/alias': 'no-store',
    '/private/page': 'no-store',
    '/private/a.txt': 'private, no-cache',
    '/admin?own=1': 'max-age=5',
    '/a.txt': 'no-cache',
    '/login': undefined,
  };
  const site = await start(t);
  for (const [path, expected] of Object.entries(cases)) {
    const { headers } = await site.get(path, { user: 'admin' });
    assert.equal(headers['cache-control'], expected, path);
  }
});

test('Back after a logout shows the login page', needs('chromium'), async (t) => {
  const [site, page] = [await start(t), await openPage(t)];
  await page.goto(`${site.app.url}/admin`);
  await page.click('text="In"');
  await page.click('text="Out"');
  await page.waitForSelector('text=Bye');
  await page.goBack();
  assert.equal(await page.textContent('h1'), 'Log in');
});

test('every 401 has a challenge, which opens no dialog', async (t) => {
  const site = await start(t);
  for (const path of ['/admin', '/private/a.txt', '/expired', '/expired?thrown=1']) {
    const { status, headers } = await site.get(path);
    assert.deepEqual([status, headers['www-authenticate']], [401, 'Session realm="application"']);
  }
  assert.equal((await site.get('/expired?own=1')).headers['www-authenticate'], 'Bearer');
  assert.equal((await site.get('/admin', { user: 'a' })).headers['www-authenticate'], undefined);
});

test("an allowed origin may read the handler's headers, and no others", async (t) => {
  function markServer(ctx, next) {
    ctx.set('X-Server', 'internal-7');
    return next();
  }
  const site = await start(t, { middleware: [markServer] });
  const exposed = async (path, origin) =>
    (await site.post(path, { headers: { origin } })).headers['access-control-expose-headers'];
  assert.equal(await exposed('/notes', 'https://app.example'), 'location, x-total');
  assert.equal(await exposed('/notes?own=1', 'https://app.example'), 'X-Total');
  assert.equal(await exposed('/notes', 'https://other.example'), undefined);
});

test('a page of another origin reads Location', needs('chromium'), async (t) => {
  const [api, other, page] = [await start(t), await start(t), await openPage(t)];
  await page.goto(`${other.app.url}/login`);
  const location = await page.evaluate(
    async (url) => (await fetch(url, { method: 'POST' })).headers.get('location'),
    `${api.app.url}/open`,
  );
  assert.equal(location, '/notes/2');
});
