import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { request } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { forward, Get, Post, RequestMapping, Service, Timeout, Upload, Use } from 'foyer-mvc';
import { preDestroy } from 'inversify';
import { needsDialect, rulesDialect } from '../support/extensions.js';
import { browser } from '../support/http.js';
import { until } from '../support/process.js';
import { problemsOf, serve } from '../support/serve.js';
import { errorsIn, serveWith, warningsIn } from './support.js';

let events = [];
let work;

@Service({ scope: 'request' })
class Connection {
  @preDestroy() close() {
    events.push('closed');
  }
}

@Service()
class Transaction {
  constructor(readonly connection: Connection) {}

  async doFilter(ctx, next) {
    await next().then(
      () => events.push('committed'),
      (error) => events.push(`rolled back ${error.status}`),
    );
  }
}

@RequestMapping()
class Slow {
  @Get('/slow') @Timeout('30ms') slow(ctx) {
    return work(ctx);
  }
  @Get('/patient') @Timeout('1h') patient(ctx) {
    return work(ctx);
  }
  @Get('/plain') plain(ctx) {
    return work(ctx);
  }
  @Get('/transaction') @Timeout('30ms') @Use(Transaction) transaction(ctx) {
    return work(ctx);
  }
  @Post('/upload') @Timeout('30ms') upload(@Upload('file') file: Upload) {
    return work(file);
  }
  @Get('/session') session(ctx) {
    ctx.session.seen = true;
    return { ...ctx.session, user: ctx.user?.id };
  }
}

const classes = [Slow, Connection, Transaction];
const aborted = (ctx) => once(ctx.signal, 'abort');

test('a handler that is in time answers as without a timeout', async (t) => {
  const { get } = await serve(t, { classes });
  work = async (ctx) => {
    ctx.status = 201;
    ctx.set('X-Own', 'yes');
    await ctx.login({ id: 7, roles: [] });
    return { aborted: ctx.signal.aborted };
  };
  const { status, headers, json, cookie } = await get('/patient');
  assert.deepEqual([status, headers['x-own'], json], [201, 'yes', { aborted: false }]);
  assert.equal((await get('/session', { headers: { cookie } })).json.user, 7);
});

test('when time is up the answer is 503, the signal aborts, and that is no error', async (t) => {
  const { get, logs } = await serve(t, { classes, files: { 'views/errors/503.eta': 'Later' } });
  let reason;
  work = (ctx) =>
    sleep(60_000, null, { signal: ctx.signal }).finally(() => (reason = ctx.signal.reason));
  const { status, text, headers } = await get('/slow', { headers: browser });
  assert.deepEqual([status, text, reason.name], [503, 'Later', 'TimeoutError']);
  assert.deepEqual(
    warningsIn(logs).map(({ msg, route, requestId }) => [msg, route, requestId]),
    [['The request timed out after 30ms', 'Slow.slow', headers['x-request-id']]],
  );
  assert.deepEqual(errorsIn(logs), []);
});

test('a timeout holds where its handler forwards to', async (t) => {
  const { get, logs } = await serve(t, { classes });
  for (const hops of [['/plain'], ['/patient'], ['/plain', '/patient', '/plain']]) {
    work = (ctx) => {
      const target = hops.shift();
      return target ? forward(target) : sleep(60_000, null, { signal: ctx.signal });
    };
    assert.equal((await get('/slow')).status, 503);
  }
  assert.deepEqual(errorsIn(logs), []);
});

test('a timeout holds where a dispatch rule forwards to', needsDialect(rulesDialect), async (t) => {
  const rule =
    '<vrd-config><request pattern="/old"><response url="/plain"/></request></vrd-config>';
  const xml = '<path pattern="/old"><timeout after="30ms"/></path>';
  const { get } = await serveWith(t, xml, { classes, files: { 'WEB-INF/vrd-config.xml': rule } });
  work = (ctx) => sleep(60_000, null, { signal: ctx.signal });
  assert.equal((await get('/old')).status, 503);
});

test('a timeout holds while a view is rendered', async (t) => {
  let finish;
  const views = { extension: '.eta', compile: () => () => new Promise((done) => (finish = done)) };
  const { get, logs } = await serve(t, { classes, views, files: { 'views/report.eta': '' } });
  work = () => 'report';
  assert.equal((await get('/slow')).status, 503);
  finish('late');
  assert.deepEqual(errorsIn(logs), []);
});

test('what a late handler does reaches neither the client nor the session', async (t) => {
  let ended;
  // The answer waits in middleware until the handler has done its worst.
  const middleware = [(ctx, next) => next().then(() => ended)];
  const { get, logs } = await serve(t, { classes, middleware });
  const { cookie } = await get('/session');
  const stream = Readable.from(['late']);
  async function misbehave(ctx) {
    const { session } = ctx;
    session.early = true;
    await aborted(ctx);
    session.held = true;
    ctx.session.late = true;
    ctx.flash('note', 'late');
    ctx.status = 200;
    ctx.body = 'late';
    ctx.set('X-Late', 'yes');
    ctx.cookies.set('late', 'yes');
    await ctx.login({ id: 7, roles: [] });
    await ctx.logout();
    await pipeline(Readable.from(['x'.repeat(1e6)]), ctx.res).catch(() => {});
    ctx.res.end('late');
    return stream;
  }
  work = (ctx) => (ended = misbehave(ctx));

  const late = await get('/slow', { headers: { cookie } });
  assert.deepEqual([late.status, late.json.status], [503, 503]);
  assert.deepEqual([late.headers['x-late'], late.cookie], [undefined, undefined]);
  assert.deepEqual((await get('/session', { headers: { cookie } })).json, {
    seen: true,
    early: true,
  });
  assert.ok(stream.destroyed);
  assert.deepEqual(errorsIn(logs), []);
});

test('a late failure is logged, and a late write to the response harms nothing', async (t) => {
  const { get, logs } = await serve(t, { classes });
  work = async ({ res }) => {
    await once(res, 'finish');
    res.write('late');
    throw new Error('Too late');
  };
  assert.equal((await get('/slow')).status, 503);
  await until(() => errorsIn(logs).length > 0);
  assert.deepEqual(
    errorsIn(logs).map(({ err }) => err.message),
    ['Too late'],
  );
});

test('services live, and a filter waits, until the late handler has ended', async (t) => {
  const { get } = await serve(t, { classes });
  let end;
  events = [];
  work = () => new Promise((resolve) => (end = resolve));
  assert.equal((await get('/transaction')).status, 503);
  assert.deepEqual(events, []);
  end({ done: true });
  await until(() => events.length === 2);
  assert.deepEqual(events, ['rolled back 503', 'closed']);
});

test('an upload is gone with the answer, however long the handler goes on', async (t) => {
  const { post } = await serve(t, { classes });
  let path;
  let end;
  work = (file) => new Promise((resolve) => ([path, end] = [file.path, resolve]));
  const headers = { 'content-type': 'multipart/form-data; boundary=b' };
  const part = 'Content-Disposition: form-data; name="file"; filename="a.txt"';
  const body = `--b\r\n${part}\r\n\r\n${'x'.repeat(2e6)}\r\n--b--\r\n`;
  assert.equal((await post('/upload', { headers, body })).status, 503);
  await until(() => !existsSync(path));
  end();
});

test('an answer that has begun may take its time', async (t) => {
  const { get } = await serve(t, { classes });
  work = async ({ res }) => {
    res.writeHead(200).write('begun ');
    await sleep(80);
    res.end('and ended');
  };
  assert.equal((await get('/slow')).text, 'begun and ended');
});

test('the signal aborts when the client leaves, with or without a timeout', async (t) => {
  const { app, get, logs } = await serve(t, { classes });
  for (const path of ['/plain', '/patient']) {
    let signal;
    work = (ctx) => sleep(60_000, null, { signal: (signal = ctx.signal) });
    const client = request(app.url + path)
      .on('error', () => {})
      .end();
    await until(() => signal);
    client.destroy();
    await until(() => signal.aborted);
  }
  let kept;
  work = (ctx) => void (kept = ctx.signal);
  await get('/plain');
  work = (ctx) => ({ own: (ctx.signal = 'mine') === ctx.signal });
  assert.deepEqual((await get('/plain')).json, { own: true });
  await app.close();
  assert.deepEqual([kept.aborted, errorsIn(logs)], [false, []]);
});

test('the smallest timeout wins, and a ref replaces that of its route', async (t) => {
  work = (ctx) => Promise.race([aborted(ctx), sleep(120)]).then(() => {});
  const statusWith = async (xml, path) =>
    (await (await serveWith(t, xml, { classes })).get(path)).status;
  assert.equal(
    await statusWith('<path pattern="/*"><timeout after="10ms"/></path>', '/patient'),
    503,
  );
  assert.equal(await statusWith('<path pattern="/*"><timeout after="1h"/></path>', '/slow'), 503);
  assert.equal(
    await statusWith('<request ref="Slow"><timeout after="1h"/></request>', '/slow'),
    204,
  );
  assert.equal(
    await statusWith('<request ref="Slow.slow"><timeout remove="true"/></request>', '/slow'),
    204,
  );
});

test("a bad duration stops the start, and one that its class's outdoes is a warning", async (t) => {
  for (const given of [5000, '5', '5 seconds', '0s', '-1s', '25d', undefined]) {
    @RequestMapping('/wrong')
    @Timeout(given)
    class Wrong {
      handleRequest() {}
    }
    const [{ place, message }] = await problemsOf({ classes: [Wrong] });
    assert.match(`${place} ${message}`, /^Wrong @Timeout cannot take .* such as 500ms, 5s/);
  }

  @RequestMapping('/reports')
  @Timeout('1.5s')
  class Reports {
    @Get('/long') @Timeout('1m') long() {}
    @Get('/short') @Timeout('1s') short() {}
  }
  const warnings = warningsIn((await serve(t, { classes: [Reports] })).logs);
  assert.deepEqual(
    warnings.map(({ place }) => place),
    ['Reports.long'],
  );
  assert.match(warnings[0].msg, /The timeout 1m has no effect.*the class has the timeout 1500ms/);
});

test('a value that is meant to raise another, and cannot, is a warning', async (t) => {
  const timeout = (after) => `<timeout after="${after}"/>`;
  const onPath = (pattern, after) => `<path pattern="${pattern}">${timeout(after)}</path>`;
  const onRef = (ref, after) => `<request ref="${ref}">${timeout(after)}</request>`;
  const alias = '<request id="a" path="/a" handlerClass="Slow" handlerMethod="slow">';
  const cases = [
    [onPath('/*', '1s') + onRef('Slow.plain', '9s'), /the path \/\* has the timeout 1s.* Raise/],
    [onPath('/api/*', '1s') + onPath('/api/a/*', '9s'), /the path \/api\/\* has the timeout 1s/],
    [onPath('*.pdf', '9s') + onPath('/*', '1s'), /the path \/\* has the timeout 1s/],
    [`${alias}${timeout('9s')}</request>`, /the handler has the timeout 30ms.*<request ref>/],
    [onPath('/*', '9s') + onRef('Slow.plain', '1s') + onPath('/api/*', '1s')],
    [onPath('/plain', '1s') + onRef('Slow', '9s')],
    [onPath('/api/*', '1s') + onPath('*.pdf', '9s')],
    [`${alias}</request>${onRef('Slow.slow', '9s')}`],
  ];
  for (const [xml, expected] of cases) {
    const warnings = warningsIn((await serveWith(t, xml, { classes })).logs);
    assert.equal(warnings.length, expected ? 1 : 0, xml);
    if (expected) assert.match(warnings[0].msg, /foyer.xml:2:\d+: The timeout 9s has no effect/);
    if (expected) assert.match(warnings[0].msg, expected);
  }

  class Base {
    @Get() @Timeout('1s') list() {}
  }
  @RequestMapping('/sub')
  class Sub extends Base {
    @Timeout('9s') override list() {}
  }
  const [warning] = warningsIn((await serve(t, { classes: [Sub] })).logs);
  assert.match(warning.msg, /^Sub.list: The timeout 9s has no effect.*timeout 1s \(Base.list\)/);
});
