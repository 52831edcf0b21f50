import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Router from '@koa/router';
import { Length } from 'class-validator';
import { back, forward, json, redirect, Roles, SecureConnection, Validate } from 'foyer-mvc';
import { Get, Post, RequestMapping, Timeout } from 'foyer-mvc';
import { testApp } from 'foyer-mvc/testing';
import { applicationWith, foyer } from '../cli/support.js';
import { vroomFile } from '../support/pages.js';
import { openPage } from '../support/chromium.js';
import { needsDialect, pagesDialect } from '../support/extensions.js';
import { folderWith } from '../support/folders.js';
import { browser, clientFor } from '../support/http.js';
import { needs } from '../support/needs.js';
import { startNginx } from '../support/nginx.js';
import { freePort, until } from '../support/process.js';
import { problemsOf, serve } from '../support/serve.js';
import { documentedNginx } from '../server/documented.js';
import { startChild } from '../server/start-child.js';

const withEvents = { ...needs('nginx', 'chromium'), ...needsDialect(pagesDialect) };

class NoteForm {
  @Length(3, 40) text!: string;
}

@RequestMapping()
class Notes {
  @Get('/seen') seen(ctx) {
    return { url: ctx.req.url, contextPath: ctx.contextPath };
  }
  @Get('/notes/:id') show(ctx) {
    return { id: ctx.params.id };
  }
  @Post('/notes') @Roles('writer') @Validate(NoteForm, { view: 'pages/write' }) add(_: NoteForm) {
    return redirect('/notes/7');
  }
  @Get('/mine') @Roles('writer') mine() {
    return {};
  }
  @Post('/login') async login(ctx) {
    return redirect(await ctx.login({ id: 1, roles: ['writer'] }));
  }
  @Get('/secure') @SecureConnection() secure() {}
  @Get('/back') back() {
    return back();
  }
  @Get('/forward') forward(ctx) {
    return forward('/seen?from=' + ctx.parameter('from'));
  }
  @Get('/by/link') byLink(ctx) {
    return redirect(ctx.urlFor('Notes.show', { id: 7 }));
  }
  @Get('/by/hand') byHand(ctx) {
    return redirect(ctx.parameter('to'));
  }
  @Get('/by/koa') byKoa(ctx) {
    ctx.redirect(ctx.parameter('to'));
  }
  @Get('/by/header') byHeader(ctx) {
    return json({}, { status: 201, headers: { location: ctx.parameter('to') } });
  }
  @Get('/by/response') byResponse(ctx) {
    return new Response(null, { status: 302, headers: { location: ctx.parameter('to') } });
  }
  @Get('/by/node') byNode(ctx) {
    ctx.res.writeHead(302, { Location: ctx.parameter('to') }).end();
  }
  @Get('/by/timed') @Timeout('1m') byTimed(ctx) {
    ctx.redirect(ctx.parameter('to'));
  }
}

class Greeter {
  greet() {
    return { greeting: 'Hello' };
  }
  leave() {
    return redirect('/write');
  }
}

const files = {
  'foyer.xml': `<foyer>
    <url id="login" url="/login"/>
    <request ref="Notes.mine" path="/my/notes" redirectOld="true"/>
  </foyer>`,
  'public/site.css': 'h1 { color: rgb(0, 128, 0) }',
  'public/guide/index.html': 'Guide',
  'views/pages/login.eta': `<form method="post" action="<%= it.urlFor('Notes.login') %>"><button>Log in</button></form>`,
  'views/pages/write.eta': `<% /** @model {{}} */ %><!doctype html>
    <head><link rel="stylesheet" href="<%= it.asset('/site.css') %>"></head><h1>Write</h1>
    <% const form = it.formFor('Notes.add') %>
    <form <%~ form.attributes %>><%~ form.field('text') %><button>Save</button></form>`,
  'views/pages/greet.eta':
    '<!doctype html><head></head><button id="greet">Greet</button><button id="leave">Leave</button><p id="out"></p>',
  ...vroomFile(`<webpage uri="/greet" bean-class="Greeter">
    <element id="greet"><event type="click" method="greet"><call type="update" id="out" value="#{greeting}"/></event></element>
    <element id="leave"><event type="click" method="leave"/></element>
  </webpage>`),
};

/** The manual's nginx block, in front of `url`. Gives the proxy's origin. */
async function proxyFor(t, url, prefix = '/app') {
  const address = `127.0.0.1:${await freePort()}`;
  const location = documentedNginx('location /app/', {
    '127.0.0.1:3001': new URL(url).host,
    'location /app/': `location ${prefix}/`,
  });
  await startNginx(t, `server { listen ${address}; ${location} }`);
  return `http://${address}`;
}

async function deploy(t, options) {
  const all = { files, classes: [Notes, Greeter], trustProxy: true, ...options };
  const { app, logs } = await serve(t, all);
  const origin = await proxyFor(t, app.url, options.proxyPrefix);
  return { app, logs, origin, ...clientFor(origin) };
}

for (const [proxyPrefix, contextPath] of [
  ['/app', ''],
  ['/app', '/shop'],
  ['/shop', '/shop'],
  ['/für/alle', ''],
]) {
  test(`nginx removes ${proxyPrefix} before "${contextPath}"`, needs('nginx'), async (t) => {
    const { app, origin, get, post } = await deploy(t, { proxyPrefix, contextPath });
    const base = encodeURI(proxyPrefix + contextPath);
    const locationOf = async (path, headers) =>
      (await get(base + path, { headers })).headers.location;

    await t.test('the request stays as it was received', async () => {
      const seen = { url: `${contextPath}/seen?from=a`, contextPath: base };
      assert.deepEqual((await get(`${base}/seen?from=a`)).json, seen);
      assert.deepEqual((await get(`${base}/forward?from=a`)).json, seen);
      assert.equal(new URL(app.url).pathname, contextPath || '/');
    });

    await t.test("Foyer's own redirects have the prefix once", async () => {
      assert.equal(await locationOf('/by/link'), `${base}/notes/7`);
      assert.equal(await locationOf('/guide?a=1'), `${base}/guide/?a=1`);
      assert.equal(await locationOf('/mine?a=1'), `${base}/my/notes?a=1`);
      assert.equal(await locationOf('/secure?a=1'), `https://127.0.0.1${base}/secure?a=1`);
      assert.equal(
        await locationOf('/back', { referer: `${origin}${base}/write` }),
        `${base}/write`,
      );
      assert.equal(await locationOf('/back', { referer: `${origin}/neighbour` }), `${base}/`);
      if (contextPath) assert.equal(await locationOf(''), `${base}/`);
    });

    await t.test('so has a path from the root, however it is sent', async () => {
      for (const way of ['hand', 'koa', 'header', 'response', 'node', 'timed']) {
        const sentTo = (url) => locationOf(`/by/${way}?to=${encodeURIComponent(url)}`);
        assert.equal(await sentTo(`${contextPath}/notes/7?a#b`), `${base}/notes/7?a#b`, way);
        assert.equal(await sentTo(`${contextPath}/`), `${base}/`, way);
        for (const kept of [
          `${base}/notes/7`,
          'next',
          '?page=2',
          '//other.test/a',
          `${origin}/a`,
        ]) {
          assert.equal(await sentTo(kept), kept, way);
        }
      }
    });

    await t.test('login returns to the page, with a cookie for the prefix', async () => {
      const refused = await get(`${base}/my/notes?a=1`, { headers: browser });
      assert.equal(refused.headers.location, `${base}/login`);
      const login = await post(`${base}/login`, { headers: { cookie: refused.cookie } });
      assert.equal(login.headers.location, `${base}/my/notes?a=1`);
      assert.ok(login.headers['set-cookie'][0].includes(`; Path=${base};`));
      assert.equal((await post(`${base}/login`)).headers.location, `${base}/`);
    });
  });
}

test('a browser never leaves the prefix', withEvents, async (t) => {
  const { origin } = await deploy(t, { proxyPrefix: '/app', contextPath: '/shop' });
  const base = `${origin}/app/shop`;
  const page = await openPage(t);
  async function save(text) {
    await page.evaluate(() => document.querySelector('form').setAttribute('novalidate', ''));
    await page.fill('[name=text]', text);
    await page.click('text=Save');
  }

  await page.goto(`${base}/greet`);
  await page.click('#greet');
  await page.waitForSelector('#out:text("Hello")');

  await page.goto(`${base}/write?draft=1`);
  const color = await page.$eval('h1', (heading) => getComputedStyle(heading).color);
  assert.equal(color, 'rgb(0, 128, 0)');
  await save('A note');
  await page.waitForURL(`${base}/login`);
  await page.click('text=Log in');
  await page.waitForURL(`${base}/write?draft=1`);
  await save('A');
  await page.waitForSelector('[name=text][value=A][aria-invalid=true]');
  assert.equal(page.url(), `${base}/notes`);
});

test("an event's redirect gets the prefix", withEvents, async (t) => {
  const { origin } = await deploy(t, { proxyPrefix: '/app' });
  const page = await openPage(t);
  await page.goto(`${origin}/app/greet`);
  await page.click('#leave');
  await page.waitForSelector('h1:text("Write")');
  assert.equal(page.url(), `${origin}/app/write`);
});

test('SIGHUP brings the prefix, and loses no request or login', needs('nginx'), async (t) => {
  const child = await startChild(t, { files: { 'foyer.xml': '<foyer/>' } });
  const { get, post } = clientFor(await proxyFor(t, child.url));
  const { cookie: buyer } = await post('/app/login', { form: { name: 'bo' } });
  const refused = await post('/app/basket', { headers: browser });
  assert.equal(refused.headers.location, '/login');

  let isOver = false;
  async function keepAdding() {
    while (!isOver) {
      const added = await post('/app/basket', { headers: { cookie: buyer }, form: { item: 'a' } });
      assert.equal(added.status, 200);
    }
  }
  async function reload() {
    writeFileSync(join(child.root, 'foyer.xml'), '<foyer proxyPrefix="app/"/>');
    process.kill(child.pid, 'SIGHUP');
    const location = async () => (await post('/app/basket', { headers: browser })).headers.location;
    await until(async () => (await location()) === '/app/login').finally(() => (isOver = true));
  }
  await Promise.all([keepAdding(), keepAdding(), reload()]);
  assert.equal((await get('/app/pid')).json.pid, child.pid);
});

test('a page that was remembered before a reload gets the new prefix', async (t) => {
  const { app, root, get, post } = await serve(t, {
    classes: [Notes],
    urls: { login: '/login' },
    files: { ...files, 'foyer.xml': '<foyer proxyPrefix="/old"/>', ...vroomFile('') },
  });
  const { cookie } = await get('/mine', { headers: browser });
  writeFileSync(join(root, 'foyer.xml'), '<foyer proxyPrefix="/new"/>');
  await app.reload();
  assert.equal((await post('/login', { headers: { cookie } })).headers.location, '/new/mine');
});

test('a cookie path of the application gets the prefix, unless it covers it', async (t) => {
  const expected = { '/notes': '/app/notes', '/apple': '/app/apple', '/app': '/app', '/': '/' };
  for (const [path, sent] of Object.entries(expected)) {
    const options = { files, classes: [Notes, Greeter], sessions: { cookie: { path } } };
    const { post } = await serve(t, { ...options, proxyPrefix: '/app' });
    assert.equal(/Path=([^;]*)/.exec((await post('/login')).headers['set-cookie'][0])[1], sent);
  }
});

@RequestMapping()
class Manual {
  @Get('/go') go(ctx) {
    return redirect(ctx.parameter('to'));
  }
  @Get('/show') show(ctx) {
    return forward(ctx.urlFor('Manual.intro'));
  }
  @Get('/docs/intro') intro() {
    return { page: 'intro' };
  }
  @Get('/:section/:page') any() {}
}

test('paths of the application may begin like the prefix', async (t) => {
  const routers = [new Router().get('/docs/a/b/c', () => {})];
  const { get, logs } = await serve(t, { classes: [Manual], routers, proxyPrefix: '/docs' });
  const expected = {
    '/docs/intro': '/docs/docs/intro',
    '/docs/docs/intro': '/docs/docs/intro',
    '/docs/a/b/c': '/docs/docs/a/b/c',
    '/docs/of-middleware': '/docs/of-middleware',
    '/docsy': '/docs/docsy',
    '/docs/%zz': '/docs/%25zz',
  };
  for (const [to, location] of Object.entries(expected)) {
    assert.equal((await get(`/go?to=${encodeURIComponent(to)}`)).headers.location, location);
  }
  assert.deepEqual((await get('/show')).json, { page: 'intro' });
  assert.doesNotMatch(JSON.stringify(logs), /doubtful-name/);
});

test('a path that could mean two pages gets a warning', async (t) => {
  const { logs } = await serve(t, {
    classes: [Manual],
    proxyPrefix: '/docs',
    files: { 'views/pages/intro.eta': 'Another' },
  });
  assert.match(JSON.stringify(logs), /\/docs\/intro begins with the proxyPrefix.*leads to \/intro/);
});

test('a bad prefix stops the start, with its place and the fix', async () => {
  for (const value of ['https://example.org/app', '/app/*', '/a b', '/../a', '//app', '/a?b']) {
    const [problem] = await problemsOf({
      files: { 'foyer.xml': `\n<foyer proxyPrefix="${value}"/>` },
    });
    assert.equal(problem.code, 'bad-path');
    assert.match(problem.place, /^foyer.xml:2:/);
    assert.ok(problem.message.startsWith(`"${value}" is not a proxy prefix. Write only the path`));
  }
  const [problem] = await problemsOf({ proxyPrefix: true });
  assert.match(problem.message, /a path such as "\/app"/);
});

test('testApp stands in for the proxy', async (t) => {
  const root = folderWith(files);
  const client = await testApp({ root, classes: [Notes, Greeter], proxyPrefix: '/app' });
  t.after(() => client.close());
  assert.deepEqual((await client.get('/by/link', { follow: true })).json, { id: '7' });
  assert.deepEqual((await client.get('/app/notes/8')).json, { id: '8' });
});

test('explain and openapi show the prefix', async () => {
  const root = applicationWith({
    'foyer.xml': '\n<foyer proxyPrefix="/app" contextPath="/shop"/>',
    'public/guide/index.html': 'Guide',
  });
  for (const url of ['/shop/guide', 'https://example.org/app/shop/guide']) {
    const { stdout } = await foyer(root, `explain GET ${url}`);
    assert.match(stdout, /A redirect to \/app\/shop\/guide\//);
    assert.match(
      stdout,
      /Proxy prefix +\/app, so a browser asks for \/app\/shop\/guide +foyer.xml:2/,
    );
  }
  assert.deepEqual((await foyer(root, 'openapi')).json.servers, [{ url: '/app/shop' }]);
});
