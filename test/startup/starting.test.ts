import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import { createApp, Get, Listener, RequestMapping, Service, StartupError } from 'foyer-mvc';
import { folderWith } from '../support/folders.js';
import { clientFor } from '../support/http.js';
import { problemsOf, serve } from '../support/serve.js';

@Service()
class Counter {
  count = 0;
}

@RequestMapping('/count')
class Counting {
  constructor(private readonly counter: Counter) {}

  @Get() next(ctx) {
    ctx.application.seen = (ctx.application.seen ?? 0) + 1;
    return [++this.counter.count, ctx.application.seen];
  }
}

test('two applications in one process share nothing', async (t) => {
  const moved = { 'foyer.xml': '<foyer><request ref="Counting" path="/n"/></foyer>' };
  const first = await serve(t, { classes: [Counting] });
  const second = await serve(t, { classes: [Counting], files: moved });
  await first.get('/count');
  assert.deepEqual((await first.get('/count')).json, [2, 2]);
  assert.deepEqual((await second.get('/n')).json, [1, 1]);
  assert.equal(first.app.container.get(Counter).count, 2);
});

test("createApp serves through the user's own server, and through Koa's", async (t) => {
  const app = await createApp({ root: folderWith(), classes: [Counting], logger: false });
  t.after(() => app.close());
  for (const listener of [createServer(app.callback()), app.koa]) {
    const server = listener.listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { status } = await clientFor(`http://127.0.0.1:${server.address().port}`).get('/count');
    server.close();
    assert.equal(status, 200);
  }
});

test("closing waits for the requests that came through the user's own server", async (t) => {
  const steps = [];
  @Listener()
  @RequestMapping('/')
  class Closing {
    async handleRequest() {
      void app.close();
      await setImmediate();
      steps.push('answered');
    }
    contextDestroyed() {
      steps.push('destroyed');
    }
  }
  const app = await createApp({ root: folderWith(), classes: [Closing], logger: false });
  const server = createServer(app.callback()).listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  await clientFor(`http://127.0.0.1:${server.address().port}`).get('/');
  await app.close();
  assert.deepEqual(steps, ['answered', 'destroyed']);
});

test('listeners hear of the start and the end, once', async (t) => {
  const heard = [];
  @Listener()
  class Life {
    async contextInitialized(application) {
      heard.push(`start ${application.parameters.name}`);
    }
    contextDestroyed() {
      heard.push('end');
    }
  }
  const files = { 'foyer.xml': '<foyer><parameter name="name" value="shop"/></foyer>' };
  const { app } = await serve(t, { classes: [Life], files });
  await app.reload();
  await Promise.all([app.close(), app.close()]);
  assert.deepEqual(heard, ['start shop', 'end']);
  await assert.rejects(app.reload(), /closed/);
});

test('the files in FOYER_CONFIG come last, in their order', async (t) => {
  const moveTo = (path) => `<foyer><request ref="Counting" path="${path}"/></foyer>`;
  const files = { 'foyer.xml': moveTo('/a'), 'b.xml': moveTo('/b'), 'deploy/c.xml': moveTo('/c') };
  process.env.FOYER_CONFIG = 'b.xml, deploy/c.xml,';
  t.after(() => delete process.env.FOYER_CONFIG);
  const { app } = await serve(t, { classes: [Counting], files });
  assert.equal(app.routes()[0].path, '/c');
  assert.match(app.routes()[0].origin, /^deploy\/c\.xml:1:\d+$/);

  process.env.FOYER_CONFIG = 'foyer.xml';
  assert.deepEqual(
    (await problemsOf({})).map(({ code }) => code),
    ['unreadable-file'],
  );
});

test('wrong options are reported together, each with its cure', async (t) => {
  process.env.PORT = 'eighty';
  t.after(() => delete process.env.PORT);
  const problems = await problemsOf({
    contextpath: '/a',
    prot: 80,
    contextPath: '/a/../b',
    limits: { body: '1mb' },
    middleware: [undefined],
    workers: 2,
    root: '/no/such/folder',
  });
  const report = new StartupError(problems).message;
  assert.match(report, /^Foyer found 8 problems/);
  assert.match(report, /the option prot: .*Did you mean "port"/);
  assert.match(
    report,
    /the option contextpath: There is no such option. Did you mean "contextPath"/,
  );
  assert.match(report, /PORT is "eighty", but it must be a number/);
  assert.match(report, /the option limits: .*whole numbers/);
  assert.match(report, /the option workers: .*redisSessions.*\[workers-need-shared-sessions\]/);
});
