import assert from 'node:assert/strict';
import { test } from 'node:test';
import { HttpError, json } from 'foyer-mvc';
import { handlerOf } from '../support/handler.js';
import { serve } from '../support/serve.js';

const uuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const browser = { headers: { accept: 'text/html' } };

const Handler = handlerOf((ctx) => {
  if (ctx.query.fail) throw new Error('Broken.');
  if (ctx.query.thrown) throw new HttpError(Number(ctx.query.thrown));
  if (ctx.query.status) return json({}, { status: Number(ctx.query.status) });
  ctx.log.info({ order: 7 }, 'Seen');
  return { id: ctx.id };
});
const start = (t, options) => serve(t, { classes: [Handler], ...options });

test('each request has an id of its own, which ctx.log carries', async (t) => {
  const site = await start(t);
  const [first, second] = [await site.get('/'), await site.get('/')];
  assert.match(first.json.id, uuid);
  assert.notEqual(first.json.id, second.json.id);
  assert.equal(first.headers['x-request-id'], undefined);
  const { requestId, order, msg } = site.logs.at(-1);
  assert.deepEqual([requestId, order, msg], [second.json.id, 7, 'Seen']);
});

test("a trusted proxy's id is adopted, if it is plain", async (t) => {
  const [open, proxied] = [await start(t), await start(t, { trustProxy: true })];
  const idAt = async (site, id) =>
    (await site.get('/', { headers: { 'x-request-id': id } })).json.id;
  assert.match(await idAt(open, 'abc'), uuid);
  for (const id of ['a', 'A_b-1.2', 'x'.repeat(64)]) assert.equal(await idAt(proxied, id), id);
  for (const id of ['', 'x'.repeat(65), 'a b', 'a"}', '<b>', 'é', 'a\tb', ['a', 'b']]) {
    assert.match(await idAt(proxied, id), uuid);
  }
});

test('a 5xx has the id in its header, on its page and in the log', async (t) => {
  const site = await start(t);
  const { headers, text } = await site.get('/?fail=1', browser);
  assert.match(headers['x-request-id'], uuid);
  assert.ok(text.includes(headers['x-request-id']));
  assert.equal(site.logs.at(-1).requestId, headers['x-request-id']);
  for (const query of ['fail=1', 'thrown=503', 'status=502']) {
    assert.match((await site.get(`/?${query}`)).headers['x-request-id'], uuid);
  }
  const refused = await site.get('/?thrown=404', browser);
  assert.equal(refused.headers['x-request-id'], undefined);
  assert.doesNotMatch(refused.text, /Request id/);
});

test("the application's own error view can show the id", async (t) => {
  const site = await start(t, { files: { 'views/error.eta': '<%= it.requestId %>' } });
  const { headers, text } = await site.get('/?fail=1', browser);
  assert.equal(text, headers['x-request-id']);
});

test('middleware may assign anything to ctx.id, and only a plain one is sent', async (t) => {
  const ids = ['mine-1', 'a\r\nX-Forged: 1', 7, null, { a: 1 }];
  function assign(ctx, next) {
    ctx.log.debug('Before');
    ctx.id = ids[ctx.query.index];
    return next();
  }
  const site = await start(t, { middleware: [assign] });
  for (const [index, id] of ids.entries()) {
    const expected = index === 0 ? /^mine-1$/ : uuid;
    assert.deepEqual((await site.get(`/?index=${index}`)).json.id, id);
    assert.match(site.logs.at(-1).requestId, expected);
    assert.match((await site.get(`/?index=${index}&fail=1`)).headers['x-request-id'], expected);
  }
});

test('ctx.log may be replaced, for one request or for all', async (t) => {
  const seen = [];
  function assign(ctx, next) {
    if (ctx.query.own) ctx.log = { info: () => seen.push('own') };
    return next();
  }
  const site = await start(t, { middleware: [assign] });
  await site.get('/?own=1');
  assert.equal((await site.get('/?own=1&fail=1')).status, 500);
  assert.equal(site.logs.at(-1).err.message, 'Broken.');
  site.app.koa.context.log ??= { info: () => seen.push('shared') };
  await site.get('/');
  assert.deepEqual(seen, ['own', 'shared']);
});

test('ctx.log works with a logger that has no child(), and with none', async (t) => {
  const [entries, error] = [[], new Error('Oops.')];
  const levels = ['debug', 'info', 'warn', 'error'];
  const methods = levels.map((level) => [level, (...args) => entries.push([level, ...args])]);
  const logger = { ...Object.fromEntries(methods), isLevelEnabled: (level) => level !== 'debug' };
  const Writer = handlerOf((ctx) => {
    entries.length = 0;
    ctx.log.info('%d items', 2);
    ctx.log.child({ a: 1 }).warn({ b: 2 }, 'Both');
    ctx.log.fatal(error);
    return { id: ctx.id, isVerbose: ctx.log.isLevelEnabled('debug') };
  });
  const { id: requestId } = (await (await start(t, { classes: [Writer], logger })).get('/')).json;
  assert.deepEqual(entries, [
    ['info', { requestId }, '2 items'],
    ['warn', { requestId, a: 1, b: 2 }, 'Both'],
    ['error', { requestId, err: error }, 'Oops.'],
  ]);
  const silent = await start(t, { classes: [Writer], logger: false });
  assert.equal((await silent.get('/')).json.isVerbose, false);
});
