import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { explanationOf } from '#src/cli/reports/explanation.js';
import { createApp, Filter, Get, HealthCheck, RequestMapping, Service } from 'foyer-mvc';
import { redisSessions } from 'foyer-mvc/redis';
import { inspect } from '../cli/support.js';
import { writeFiles } from '../support/folders.js';
import { clientFor } from '../support/http.js';
import { needs } from '../support/needs.js';
import { until } from '../support/process.js';
import { startRedis } from '../support/redis.js';
import { problemsOf, serve } from '../support/serve.js';

@Service()
class Database {
  ping: () => unknown = () => {};
}

@HealthCheck()
class DatabaseCheck {
  constructor(private readonly database: Database) {}

  check() {
    return this.database.ping();
  }
}

const classes = [Database, DatabaseCheck];

async function start(t, options = {}) {
  const site = await serve(t, { classes, health: '/health', ...options });
  const statusOf = async (path) => (await site.get(path)).status;
  return {
    ...site,
    database: site.app.container.get(Database),
    probe: async () => [await statusOf('/health/live'), await statusOf('/health/ready')],
    statusOf,
  };
}

test('a failing check makes the application unready, and only the log says why, once', async (t) => {
  const { database, probe, get, logs } = await start(t);
  const failures = [
    () => assert.fail('secret'),
    () => Promise.reject(new Error('secret')),
    () => Promise.reject(),
    async () => false,
  ];
  for (const failure of failures) {
    database.ping = failure;
    assert.deepEqual(await probe(), [200, 503]);
    const { json, headers } = await get('/health/ready');
    assert.deepEqual([json, headers['cache-control']], [{ status: 'down' }, 'no-store']);
    database.ping = () => 0;
    assert.deepEqual(await probe(), [200, 200]);
  }
  const entries = logs.filter(({ check }) => check === 'DatabaseCheck');
  assert.deepEqual(
    entries.map(({ level }) => level),
    failures.flatMap(() => [50, 30]),
  );
  assert.equal(entries[0].err.message, 'secret');
});

test('a check that hangs or blocks fails, and probes at the same time share one call', async (t) => {
  const { database, statusOf, logs } = await start(t);
  let calls = 0;
  database.ping = () => new Promise(() => calls++);
  const statuses = await Promise.all(Array.from({ length: 10 }, () => statusOf('/health/ready')));
  assert.deepEqual([...new Set(statuses)], [503]);
  assert.ok(calls < 10, `${calls} calls`);
  assert.match(logs.at(-1).err.message, /over 2 seconds/);

  database.ping = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2050);
  assert.equal(await statusOf('/health/ready'), 503);
  database.ping = () => {};
  assert.equal(await statusOf('/health/ready'), 200);
});

test('is not ready while Redis is down', needs('redis-server'), async (t) => {
  const redis = await startRedis(t);
  const { probe } = await start(t, { sessions: { store: redisSessions(redis.url) } });
  await until(async () => (await probe())[1] === 200);
  await redis.stop();
  assert.deepEqual(await probe(), [200, 503]);
  await redis.start();
  await until(async () => (await probe())[1] === 200);
  assert.equal(await redis.command('DBSIZE'), 0);
});

test('probes meet no middleware, guard, filter, session or log', async (t) => {
  const met = [];
  @Filter('/*')
  class Everywhere {
    doFilter() {
      met.push('filter');
    }
  }
  const id = 'a'.repeat(32);
  const load = async (asked) => void (asked === id && met.push('session'));
  const { get, logs } = await start(t, {
    classes: [...classes, Everywhere],
    logLevel: 'debug',
    middleware: [(ctx, next) => (met.push('middleware'), next())],
    identify: () => void met.push('identify'),
    sessions: { store: { load, create() {}, update() {}, destroy() {} } },
    files: { 'foyer.xml': '<foyer><guard pattern="/*" role="admin"/></foyer>' },
  });
  const headers = { cookie: `foyer.sid=${id}` };
  const logged = logs.length;
  for (const path of ['/health/live', '/health/ready?from=kubelet', '/health//ready']) {
    assert.deepEqual((await get(path, { headers })).json, { status: 'up' });
  }
  assert.deepEqual([met, logs.length], [[], logged]);

  for (const path of ['/health', '/health/live/../orders', '/orders?/health/live']) {
    assert.equal((await get(path, { headers })).status, 401);
  }
  assert.deepEqual(met.slice(0, 3), ['session', 'middleware', 'identify']);
  assert.equal((await get('/health/live/%')).status, 400);
});

test('HEAD and OPTIONS tell the same as GET, and other methods are refused', async (t) => {
  const { send, database } = await start(t);
  database.ping = () => false;
  for (const method of ['HEAD', 'OPTIONS']) {
    assert.equal((await send(method, '/health/ready')).status, 503);
  }
  const { status, headers } = await send('POST', '/health/live');
  assert.deepEqual([status, headers.allow], [405, 'GET, HEAD, OPTIONS']);
});

test('a file moves the probes or turns them off, on reload', async (t) => {
  const { app, root, statusOf, logs } = await start(t, { contextPath: '/shop' });
  const paths = ['/shop/health/ready', '/shop/ops/ready', '/shop/ready', '/health/ready'];
  const answering = async () => {
    const statuses = await Promise.all(paths.map(statusOf));
    return paths.filter((path, index) => statuses[index] !== 404);
  };
  assert.deepEqual(await answering(), ['/shop/health/ready']);
  for (const [health, expected] of [
    ['/ops/', ['/shop/ops/ready']],
    ['/', ['/shop/ready']],
    ['', []],
  ]) {
    writeFiles(root, { 'foyer.xml': `<foyer health="${health}"/>` });
    await app.reload();
    assert.deepEqual(await answering(), expected);
    assert.match(logs.at(-1).msg, /changed setting health/);
  }
});

test('an application that has closed is not ready, in a server of your own', async (t) => {
  const app = await createApp({ classes, health: '/health', logger: false });
  const server = createServer(app.callback());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  t.after(() => server.close());
  const { get } = clientFor(`http://127.0.0.1:${server.address().port}`);
  assert.equal((await get('/health/ready')).status, 200);
  await app.close();
  assert.equal((await get('/health/ready')).status, 503);
});

test('a service may be its own check, and keeps its life cycle', async (t) => {
  const calls = [];
  @Service()
  @HealthCheck()
  class Queue {
    init = () => calls.push('init');
    destroy = () => calls.push('destroy');
    check() {
      calls.push(this);
    }
  }
  const { app, get } = await serve(t, { classes: [Queue], health: '/health' });
  await get('/health/ready');
  const queue = app.container.get(Queue);
  await app.close();
  assert.deepEqual(
    calls.map((call) => call === queue),
    [true],
  );
});

test('mistakes stop the start', async () => {
  @HealthCheck()
  class Empty {}
  @HealthCheck()
  @Service({ scope: 'request' })
  class Brief {
    check() {}
  }
  class Terminus {
    @HealthCheck() check() {}
  }
  const cases = [
    [{ health: true }, 'bad-option'],
    [{ health: 'health' }, 'bad-path'],
    [{ files: { 'foyer.xml': '<foyer health="/health/*"/>' } }, 'bad-path'],
    [{ classes: [Empty] }, 'unknown-method'],
    [{ classes: [Brief] }, 'scope-mismatch'],
    [{ classes: [Terminus] }, 'misplaced-decorator'],
  ];
  for (const [options, expected] of cases) {
    assert.deepEqual(
      (await problemsOf(options)).map(({ code }) => code),
      [expected],
    );
  }
});

test('a check that nothing runs, and what a probe hides, get warnings', async (t) => {
  @RequestMapping('/health')
  class Own {
    @Get('/live') live() {}
  }
  @RequestMapping()
  class Pages {
    @Get('/:section/:page') show() {}
  }
  const health = '/health';
  const cases = [
    [{ classes }, /Nothing runs the health check DatabaseCheck/],
    [{ classes, health: '' }, /^$/],
    [{ classes: [Own], health }, /the route Own\.live never will/],
    [{ files: { 'public/health/ready': '' }, health }, /the file public\/health\/ready/],
    [{ classes: [Pages], health }, /^$/],
  ];
  for (const [options, expected] of cases) {
    const { logs } = await serve(t, options);
    assert.match(
      logs
        .filter(({ code }) => code)
        .map(({ msg }) => msg)
        .join(),
      expected,
    );
  }
});

test('explain tells what answers a probe, with file and line', async () => {
  const files = { 'foyer.xml': '\n<foyer health="/health"><guard pattern="/*" role="a"/></foyer>' };
  const inspected = await (await inspect({ classes, files })).deploy();
  const { kind, answer, guards } = explanationOf(inspected, 'GET', '/health/ready');
  assert.deepEqual([kind, guards], ['health', []]);
  const rows = answer.map(({ text, origin }) => `${text} @ ${origin}`).join('\n');
  assert.match(rows, /readiness probe.* @ .*foyer\.xml:2\b/);
  assert.match(rows, /calls DatabaseCheck\.check @ .*probes\.test\.[jt]s:\d+/);
  assert.match(explanationOf(inspected, 'GET', '/health/live').answer[0].text, /liveness/);
  assert.match(explanationOf(inspected, 'PUT', '/health/live').answer[0].text, /^405/);
});
