import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IsNotEmpty } from 'class-validator';
import { Get, HttpError, Post, RequestMapping, Roles, Validate } from 'foyer-mvc';
import { browser } from '../support/http.js';
import { serve } from '../support/serve.js';

@RequestMapping()
class Faulty {
  @Get('/bug') bug(ctx) {
    ctx.set({ 'Cache-Control': 'max-age=999', 'X-Trace': 'kept' });
    ctx.attachment('report.csv');
    throw new Error('the <secret> cause');
  }
  @Get('/missing') missing() {
    throw new HttpError(404, 'No <such> product');
  }
  @Get('/koa') koa(ctx) {
    ctx.throw(429, 'Slow down', { headers: { 'Retry-After': '5' } });
  }
  @Get('/upstream') upstream() {
    throw Object.assign(new Error('secret'), { status: 401 });
  }
  @Get('/hidden') hidden() {
    throw new HttpError(500, 'secret');
  }
  @Get('/text') text() {
    throw 'secret';
  }
  @Get('/circular') circular() {
    const secret = {};
    return Object.assign(secret, { secret });
  }
  @Post('/login') @Roles() login() {
    return 'noForwarding';
  }
}

const classes = [Faulty];

test('a 500 shows no cause, and the log has it', async (t) => {
  const { get, logs } = await serve(t, { classes });
  for (const path of ['/bug', '/upstream', '/hidden', '/text', '/circular']) {
    for (const headers of [{}, browser]) {
      const { status, text } = await get(path, { headers });
      assert.equal(status, 500, path);
      assert.doesNotMatch(text, /secret/, path);
      assert.match(JSON.stringify(logs.at(-1).err), /secret/, path);
      assert.equal(logs.at(-1).path, path);
    }
  }
});

test('an error drops the headers of the answer that failed, and keeps others', async (t) => {
  const { get } = await serve(t, { classes });
  const { headers } = await get('/bug');
  assert.equal(headers['x-trace'], 'kept');
  assert.deepEqual(
    [headers['cache-control'], headers['content-disposition']],
    [undefined, undefined],
  );
  const slow = await get('/koa');
  assert.deepEqual(
    [slow.status, slow.json.detail, slow.headers['retry-after']],
    [429, 'Slow down', '5'],
  );
});

test('a browser gets errors/<status>, else error, else the built-in page', async (t) => {
  const error = 'any <%= it.status %> <%= it.message %> <%= it.ejwException %>';
  const files = { 'views/errors/404.eta': 'lost: <%= it.message %>', 'views/error.eta': error };
  const own = await serve(t, { classes, files });
  const missing = await own.get('/missing', { headers: browser });
  assert.deepEqual([missing.status, missing.text], [404, 'lost: No &lt;such&gt; product']);
  const bug = await own.get('/bug', { headers: browser });
  assert.equal(bug.text, 'any 500 Internal Server Error HttpError: Internal Server Error');
  assert.equal((await own.get('/missing')).json.detail, 'No <such> product');

  const plain = await serve(t, { classes });
  assert.match((await plain.get('/missing', { headers: browser })).text, /No &lt;such&gt; product/);
});

test('where the error page fails too, the built-in one stands in', async (t) => {
  const { get, logs } = await serve(t, { classes, files: { 'views/error.eta': '<%= it.a.b %>' } });
  const { status, text } = await get('/missing', { headers: browser });
  assert.equal(status, 404);
  assert.match(text, /<h1>Not Found/);
  assert.match(logs.at(-1).err.message, /The view "error" failed/);
});

test("middleware can catch what a handler throws, and Koa's error event hears the rest", async (t) => {
  const { app, get } = await serve(t, { classes });
  const heard = [];
  app.koa.on('error', (error) => heard.push(error.message));
  app.koa.use(async (ctx, next) => {
    try {
      await next();
    } catch (error) {
      if (!ctx.query.mend) throw error;
      ctx.body = 'mended';
    }
  });
  assert.equal((await get('/bug?mend=1')).text, 'mended');
  assert.equal((await get('/bug')).status, 500);
  assert.deepEqual(heard, ['the <secret> cause']);
});

test('in development a browser sees the stack, the source and the route', async (t) => {
  const { NODE_ENV = '' } = process.env;
  process.env.NODE_ENV = 'development';
  t.after(() => (process.env.NODE_ENV = NODE_ENV));
  const files = { 'foyer.xml': '<foyer>\n<guard pattern="/bug" role="dev"/></foyer>' };
  const { get } = await serve(t, { classes, files });
  const { text } = await get('/bug', { headers: browser, user: 'dev' });
  assert.match(text, /<h1>the &lt;secret&gt; cause/);
  assert.match(text, /errors\.test\.ts:\d+<\/h2>/);
  assert.match(text, /<mark>.*throw new Error/);
  assert.match(text, /answered by +Faulty\.bug/);
  assert.match(text, /guard +role dev +\(foyer\.xml:2:/);
  assert.equal((await get('/bug', { user: 'dev' })).json.detail, 'the <secret> cause');
});

test('at debug each request is logged with its route and guards, and no secret', async (t) => {
  const { post, logs } = await serve(t, { classes, logLevel: 'debug' });
  const request = { user: 'a', form: { password: 'hunter2' }, headers: { cookie: 'id=hunter2' } };
  await post('/login;jsessionid=hunter2?token=hunter2', request);
  const { route, guards, outcome, status, path } = logs.at(-1);
  assert.deepEqual(
    { route, guards, outcome, status, path },
    {
      route: 'Faulty.login',
      guards: ['logged in'],
      outcome: 'noForwarding',
      status: 204,
      path: '/login',
    },
  );
  assert.doesNotMatch(JSON.stringify(logs), /hunter2/);
});

test('a login page and a form that is shown again are no error pages', async (t) => {
  class Note {
    @IsNotEmpty() text!: string;
  }
  @RequestMapping('/notes')
  class Notes {
    @Get() @Roles() list() {}
    @Post() @Validate(Note, { view: 'state' }) add(_note: Note) {}
  }
  const files = {
    'views/state.eta': '[<%= it.title %><%= it.error %>]',
    'WEB-INF/web.xml': `<web-app><login-config><auth-method>FORM</auth-method><form-login-config>
      <form-login-page>/state.jsp</form-login-page><form-error-page>/state.jsp</form-error-page>
    </form-login-config></login-config></web-app>`,
  };
  const middleware = [
    (ctx, next) => {
      ctx.set('Cache-Control', 'no-store');
      return next();
    },
  ];
  const { get, post } = await serve(t, { classes: [Notes], files, middleware });
  assert.equal((await get('/notes', { headers: browser })).text, '[]');
  const again = await post('/notes', { headers: browser, form: { text: '' } });
  assert.deepEqual(
    [again.status, again.text, again.headers['cache-control']],
    [422, '[]', 'no-store'],
  );
});
