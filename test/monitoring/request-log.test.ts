import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { explanationOf } from '#src/cli/reports/explanation.js';
import { forward, Get, Post, RequestMapping, Roles } from 'foyer-mvc';
import { inspect } from '../cli/support.js';
import { until } from '../support/process.js';
import { problemsOf, serve } from '../support/serve.js';

let isWaiting = false;

@RequestMapping()
class Orders {
  @Post('/orders/:id')
  @Roles('clerk')
  change() {
    return {};
  }

  @Get('/alias')
  alias() {
    return forward('/raw');
  }

  @Get('/raw')
  raw(ctx) {
    ctx.res.writeHead(202).end();
  }

  @Get('/broken')
  broken() {
    throw new Error('Broken.');
  }

  @Get('/oops')
  oops() {
    return {};
  }

  @Get('/slow')
  async slow(ctx) {
    isWaiting = true;
    await once(ctx.res, 'close');
  }
}

const start = (t, options) => serve(t, { classes: [Orders], requestLog: true, ...options });
const entriesOf = ({ logs }) => logs.filter(({ msg }) => msg === 'Request');

async function entryOf(site, { headers }) {
  const id = headers['x-request-id'];
  assert.ok(id);
  return until(() => entriesOf(site).find(({ requestId }) => requestId === id));
}

test('an entry says who asked for what, and has no query, header or body', async (t) => {
  const site = await start(t, { contextPath: '/shop' });
  const secrets = { json: { password: 'secret' }, headers: { authorization: 'Bearer secret' } };
  const response = await site.post('/shop/orders/7;jsessionid=secret?token=secret', {
    user: 'clerk',
    ...secrets,
  });
  const { method, path, route, status, userId, durationMs, level } = await entryOf(site, response);
  assert.deepEqual(
    [level, method, path, route, status, userId],
    [30, 'POST', '/shop/orders/7', 'Orders.change', 200, 'tester'],
  );
  assert.ok(durationMs >= 0);
  assert.doesNotMatch(JSON.stringify(site.logs), /secret/);
  assert.equal(response.headers['cache-control'], 'no-store');
});

test('every kind of answer gives one entry, under the route that was asked for', async (t) => {
  const files = { 'public/a.css': '', 'foyer.xml': '<foyer><url id="error" url="/oops"/></foyer>' };
  const site = await start(t, { files });
  const cases = [
    ['GET', '/alias', 202, 'Orders.alias'],
    ['GET', '/broken', 500, 'Orders.broken'],
    ['POST', '/orders/7', 401, 'Orders.change'],
    ['GET', '/a.css', 200, undefined],
    ['DELETE', '/missing', 404, undefined],
    ['GET', '/%zz', 400, undefined],
  ];
  for (const expected of cases) {
    const response = await site.send(expected[0], expected[1], {
      headers: { accept: 'text/html' },
    });
    const { method, path, status, route } = await entryOf(site, response);
    assert.deepEqual([method, path, status, route], expected);
  }
  assert.equal(entriesOf(site).length, cases.length);
});

test('a client that leaves is logged as 499', async (t) => {
  const [site, leave] = [await start(t), new AbortController()];
  const asking = fetch(`${site.app.url}/slow`, { signal: leave.signal });
  await until(() => isWaiting);
  leave.abort();
  await assert.rejects(asking);
  const { status, route } = await until(() => entriesOf(site)[0]);
  assert.deepEqual([status, route], [499, 'Orders.slow']);
});

test('a file overrides the option, and a reload turns the log on and off', async (t) => {
  const site = await start(t, { files: { 'foyer.xml': '<foyer requestLog="false"/>' } });
  async function reloadWith(value) {
    writeFileSync(join(site.root, 'foyer.xml'), `<foyer requestLog="${value}"/>`);
    await site.app.reload();
  }
  assert.equal((await site.get('/oops')).headers['x-request-id'], undefined);
  await reloadWith(true);
  await entryOf(site, await site.get('/oops'));
  await reloadWith(false);
  await site.get('/oops');
  await site.app.close();
  assert.equal(entriesOf(site).length, 1);
});

test('a value that is neither true nor false stops the start', async () => {
  const files = { 'foyer.xml': '<foyer requestLog="loud"/>' };
  assert.equal((await problemsOf({ files }))[0].code, 'bad-value');
  assert.equal((await problemsOf({ requestLog: 'true' }))[0].code, 'bad-option');
});

test('explain says which line turned the log on', async () => {
  const files = { 'foyer.xml': '\n<foyer requestLog="true"/>' };
  const inspected = await (await inspect({ classes: [Orders], files })).deploy();
  const [{ text, origin }] = explanationOf(inspected, 'GET', '/oops').log;
  assert.equal(text, 'on');
  assert.match(origin, /foyer\.xml:2\b/);
});
