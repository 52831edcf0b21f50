import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { HttpError, view } from 'foyer-mvc';
import { redisSessions } from 'foyer-mvc/redis';
import { needs } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { buyer, logIn, set, stage, userOf } from './stage.js';

const files = { 'views/page.eta': '<%~ JSON.stringify(it.flash) %>' };
const flashSeenBy = async (client) => (await client.run(() => view('page'))).json;

describe('sessions in memory', () => contract(async () => undefined));
describe('sessions in Redis', needs('redis-server'), () =>
  contract(async (t) => redisSessions((await startRedis(t)).url)),
);

function contract(makeStore) {
  const start = async (t, sessions = {}) =>
    stage(t, { files, sessions: { store: await makeStore(t), ...sessions } });

  test('begin with the first write, and belong to one visitor', async (t) => {
    const { visitor } = await start(t);
    const client = visitor();
    assert.deepEqual(await client.read(), {});
    await client.run(set({ nothing: undefined }));
    assert.equal(client.cookie, undefined);

    const values = { text: 'é 日本 \n\0"\ud800', list: [1.5, null, { a: true }], '': 0, 'a:b': '' };
    await client.run(set(values));
    assert.deepEqual(await client.read(), values);
    assert.deepEqual(await visitor().read(), {});
  });

  test('notice deep changes and removals', async (t) => {
    const client = (await start(t)).visitor();
    await client.run(set({ basket: { items: [] }, deleted: 1, unset: 1 }));
    const response = await client.run(({ session }) => {
      session.basket.items.push(7);
      delete session.deleted;
      session.unset = undefined;
    });
    assert.equal(response.cookie, undefined);
    assert.deepEqual(await client.read(), { basket: { items: [7] } });
    await client.run(({ session }) => delete session.basket);
    assert.deepEqual(await client.read(), {});
  });

  test('keep the writes of parallel requests', async (t) => {
    const { visitor, suspended } = await start(t);
    const client = visitor();
    await client.run(set({ a: 0, b: 0 }));
    const slow = await suspended(client.cookie, set({ a: 1 }), (ctx) => ctx.flash('slow', 'A'));
    await client.run(set({ b: 2, c: 3 }));
    await client.run((ctx) => ctx.flash('quick', 'B'));
    await slow.finish();
    assert.deepEqual(await client.read(), { a: 1, b: 2, c: 3 });
    assert.deepEqual(await flashSeenBy(client), { slow: 'A', quick: 'B' });
  });

  test('are saved when the handler throws', async (t) => {
    const { visitor } = await start(t);
    for (const error of [new Error('Broken'), new HttpError(409)]) {
      const client = visitor();
      const response = await client.run((ctx) => {
        ctx.session.tried = true;
        throw error;
      });
      assert.equal(response.status, error.status ?? 500);
      assert.deepEqual(await client.read(), { tried: true });
    }
  });

  test('refuse a value that JSON would change, and name its key', async (t) => {
    const { visitor, logs } = await start(t);
    const client = visitor();
    await client.run(set({ basket: {} }));
    const circle = {};
    circle.self = circle;
    const cases = [
      [new Map(), 'basket is an instance of Map'],
      [{ lines: [{ added: new Date() }] }, 'basket.lines[0].added is an instance of Date'],
      [new (class Basket {})(), 'basket is an instance of Basket'],
      [{ total: NaN }, 'basket.total is NaN'],
      [[undefined], 'basket[0] is undefined'],
      [1n, 'basket is a bigint'],
      [{ toJSON: () => 1 }, 'basket.toJSON is a function'],
      [circle, 'basket.self is a circular reference'],
    ];
    for (const [basket, message] of cases) {
      assert.equal((await client.run(set({ other: 1, basket }))).status, 500);
      assert.ok(JSON.stringify(logs).includes(message), message);
    }
    assert.deepEqual(await client.read(), { basket: {} });

    const shared = { left: undefined };
    await client.run(set({ basket: [shared, shared] }));
    assert.deepEqual(await client.read(), { basket: [{}, {}] });
  });

  test("keep the application's keys apart from Foyer's own", async (t) => {
    const client = (await start(t)).visitor();
    const keys = ['user', 'version', 'returnUrl', 'flash:x', 'service:X', '__proto__', 'toString'];
    await client.run(({ session }) => keys.forEach((key) => (session[key] = buyer)));
    assert.equal(await client.read(userOf), undefined);
    assert.deepEqual(await flashSeenBy(client), {});
    assert.equal(await client.read(logIn), '/');
    const entries = await client.read(({ session }) => Object.entries(session));
    assert.deepEqual(entries.sort(), keys.map((key) => [key, buyer]).sort());
  });

  test('show a flash message on the next page, once', async (t) => {
    const { visitor } = await start(t);
    const client = visitor();
    await client.run((ctx) => ctx.flash('notice', 'Added.'));
    assert.deepEqual(await client.read(), {});
    assert.deepEqual(await flashSeenBy(client), { notice: 'Added.' });
    assert.deepEqual(await flashSeenBy(client), {});

    const atOnce = await visitor().run((ctx) => {
      ctx.flash('notice', 'Now.');
      return view('page');
    });
    assert.deepEqual([atOnce.json, atOnce.cookie], [{ notice: 'Now.' }, undefined]);
  });

  test('never adopt an id that the client chose', async (t) => {
    const { visitor } = await start(t);
    for (const id of ['x'.repeat(32), '', '%', '../../etc', 'x'.repeat(4000)]) {
      const client = visitor(`foyer.sid=${id}`);
      await client.run(set({ a: 1 }));
      assert.notEqual(client.cookie, `foyer.sid=${id}`);
      assert.deepEqual(await client.read(), { a: 1 });
      assert.deepEqual(await visitor(`foyer.sid=${id}`).read(), {});
    }
  });

  test('are found behind stale cookies of the same name', async (t) => {
    const { visitor } = await start(t);
    const client = visitor();
    await client.run(set({ a: 1 }));
    const stale = client.cookie;
    await client.run(logIn);
    const unknown = `foyer.sid=${'x'.repeat(32)}`;
    for (const cookies of [
      [stale, unknown, client.cookie],
      [client.cookie, stale],
    ]) {
      assert.deepEqual(await visitor(cookies.join('; ')).read(userOf), buyer);
    }
  });

  test('get a new id at login, with the same data, and the old id is dead', async (t) => {
    const { visitor, suspended } = await start(t);
    const client = visitor();
    await client.run(set({ before: 1 }));
    const planted = client.cookie;
    const login = await suspended(planted, set({ own: 2 }), async (ctx) => {
      await ctx.login(buyer);
      ctx.session.after = ctx.user.id;
    });
    await client.run(set({ parallel: 3 }));
    const user = visitor((await login.finish()).cookie);

    assert.notEqual(user.cookie, planted);
    assert.deepEqual(await user.read(userOf), buyer);
    assert.deepEqual(await user.read(), { before: 1, own: 2, parallel: 3, after: 'buyer' });
    assert.deepEqual(await visitor(planted).read((ctx) => [ctx.user, ctx.session]), [null, {}]);
  });

  test('keep the data when the login form is sent twice', async (t) => {
    const { visitor, suspended } = await start(t);
    const client = visitor();
    await client.run(set({ basket: [1] }));
    const second = await suspended(client.cookie, () => {}, logIn);
    await client.run(logIn);
    assert.deepEqual(await visitor((await second.finish()).cookie).read(), { basket: [1] });
  });

  test("do not pass one user's data to the next", async (t) => {
    const client = (await start(t)).visitor();
    await client.run(logIn);
    await client.run(set({ address: 'Home' }));
    await client.run(logIn);
    assert.deepEqual(await client.read(), { address: 'Home' });
    await client.run((ctx) => ctx.login({ id: 'clerk', roles: [] }));
    assert.deepEqual(await client.read((ctx) => [ctx.user.id, ctx.session]), ['clerk', {}]);
  });

  test('end at logout, whatever is still running', async (t) => {
    const { visitor, suspended } = await start(t);
    const client = visitor();
    await client.run(logIn);
    const { cookie } = client;
    const slow = await suspended(cookie, userOf, set({ late: true }));
    const logout = await client.run((ctx) => ctx.logout());
    assert.match(logout.headers['set-cookie'][0], /^foyer\.sid=; Path=\/; Max-Age=0;/);

    const late = await slow.finish();
    assert.deepEqual([late.status, late.cookie], [200, undefined]);
    assert.deepEqual(await visitor(cookie).read((ctx) => [ctx.user, ctx.session]), [null, {}]);
  });

  test('end when null is assigned, and begin anew with what follows', async (t) => {
    const { visitor } = await start(t);
    const everything = (ctx) => [ctx.user, ctx.session];
    const cases = [
      [() => {}, [null, {}]],
      [set({ next: 1 }), [null, { next: 1 }]],
      [logIn, [buyer, {}]],
      [(ctx) => ctx.logout(), [null, {}]],
    ];
    for (const [follow, expected] of cases) {
      const client = visitor();
      await client.run(logIn);
      await client.run(set({ address: 'Home' }));
      const { cookie } = client;
      await client.read(async (ctx) => {
        ctx.session = null;
        assert.deepEqual([ctx.user, { ...ctx.session }], [undefined, {}]);
        await follow(ctx);
      });
      assert.notEqual(client.cookie, cookie);
      assert.deepEqual(await client.read(everything), expected);
      assert.deepEqual(await visitor(cookie).read(everything), [null, {}]);
    }
    assert.equal((await visitor().run((ctx) => (ctx.session = null))).cookie, undefined);
  });

  test('take an assigned object as their data, and keep the login', async (t) => {
    const { visitor, logs } = await start(t);
    const client = visitor();
    await client.run(logIn);
    await client.run(set({ old: 1 }));
    await client.run((ctx) => (ctx.session = { a: 1 }));
    await client.run((ctx) => (ctx.session = { ...ctx.session, b: 2 }));
    await client.run((ctx) => (ctx.session = Object.assign(ctx.session, { c: 3 })));
    for (const wrong of ['text', [], new Map()]) {
      assert.equal((await client.run((ctx) => (ctx.session = wrong))).status, 500);
    }
    assert.match(JSON.stringify(logs), /ctx.session takes a plain object/);
    assert.deepEqual(await client.read((ctx) => [ctx.user, ctx.session]), [
      buyer,
      { a: 1, b: 2, c: 3 },
    ]);
  });

  test('begin anew with a message written at logout', async (t) => {
    const client = (await start(t)).visitor();
    await client.run(logIn);
    await client.run(set({ address: 'Home' }));
    await client.run(async (ctx) => {
      ctx.flash('before', 'Bye.');
      await ctx.logout();
      ctx.flash('after', 'Come again.');
    });
    assert.deepEqual(await client.read((ctx) => [ctx.user, ctx.session]), [null, {}]);
    assert.deepEqual(await flashSeenBy(client), { before: 'Bye.', after: 'Come again.' });
  });

  test('last while they are used, and expire when idle', async (t) => {
    const { visitor } = await start(t, { timeoutMinutes: 2 / 60 });
    const [busy, idle] = [visitor(), visitor()];
    await idle.run(set({ a: 1 }));
    await busy.run(set({ a: 1 }));
    for (const end = Date.now() + 2200; Date.now() < end; await sleep(100)) await busy.read();
    assert.deepEqual([await busy.read(), await idle.read()], [{ a: 1 }, {}]);
  });

  test('take a timeout of zero as never', async (t) => {
    const client = (await start(t, { timeoutMinutes: 0 })).visitor();
    await client.run(set({ a: 1 }));
    await sleep(20);
    assert.deepEqual(await client.read(), { a: 1 });
  });
}
