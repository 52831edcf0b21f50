import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { Get, RequestMapping, Roles, Service, view } from 'foyer-mvc';
import { redisSessions } from 'foyer-mvc/redis';
import { repository } from '../../support/folders.js';
import { needs } from '../../support/needs.js';
import { startRedis } from '../../support/redis.js';
import { buyer, logIn, set, stage, userOf } from '../stage.js';
import { outagesIn, recovered } from './outages.js';

@Service({ scope: 'session' })
class Basket {
  items = [];
  coupon = 'NEW';
  currency = 'USD';
}

@RequestMapping()
class Account {
  constructor(readonly basket: Basket) {}

  @Get('/account')
  @Roles('buyer')
  show(ctx) {
    return view('account', { shown: { ...ctx.session, ...this.basket } });
  }

  @Get('/account/fill')
  fill(ctx) {
    ctx.session.theme = { dark: true };
    ctx.flash('notice', 'Welcome back.');
    Object.assign(this.basket, { items: [4, 2], coupon: undefined });
  }
}

const files = {
  'views/account.eta': '<%~ JSON.stringify({ ...it.shown, ...it.flash }) %>',
  'views/plain.eta': 'Plain',
  'public/site.css': 'body {}',
};

async function start(t) {
  const redis = await startRedis(t);
  const sessions = { store: redisSessions(redis.url) };
  return { redis, ...(await stage(t, { files, classes: [Account, Basket], sessions })) };
}

const id = 'AbCdEfGhIjKlMnOpQrStUvWxYz012-_9';
const versionOne = {
  version: '1',
  user: '{"id":"buyer","roles":["buyer"]}',
  returnUrl: '"/orders?page=2"',
  'data:theme': '{"dark":true}',
  'flash:notice': '"Welcome back."',
  'service:Basket': '{"items":[],"coupon":"OLD","currency":"EUR"}',
  'service:Basket:items': '[[4,2]]',
  'service:Basket:coupon': '[]',
};

function storeDamaged(redis, key, text) {
  const values = Object.entries({ ...versionOne, [key]: text }).flat();
  return redis.command('HSET', `foyer:session:${id}`, ...values);
}

describe('sessions in Redis', needs('redis-server'), () => {
  test('a session stored as version 1 opens', async (t) => {
    const { redis, visitor } = await start(t);
    await redis.command('HSET', `foyer:session:${id}`, ...Object.entries(versionOne).flat());
    const client = visitor(`foyer.sid=${id}`);
    assert.deepEqual((await client.get('/account')).json, {
      theme: { dark: true },
      items: [4, 2],
      currency: 'EUR',
      notice: 'Welcome back.',
    });
    assert.equal(await client.read(logIn), '/orders?page=2');
  });

  test('the session that release 0.1.0 stored opens whole', async (t) => {
    const { redis, visitor } = await start(t);
    const file = join(repository, 'test/sessions/redis/session-0.1.0.json');
    const fields = Object.entries(JSON.parse(readFileSync(file, 'utf8'))).flat();
    await redis.command('HSET', `foyer:session:${id}`, ...fields);
    const show = (ctx) => view('account', { shown: { user: ctx.user, ...ctx.session } });
    assert.deepEqual((await visitor(`foyer.sid=${id}`).run(show)).json, {
      user: { id: 2, name: 'Zoë Sample', email: 'zoe@example.com', roles: ['customer'] },
      'basket.3': 2,
      'basket.4': 1,
      notice: 'Storm umbrella is in your basket.',
    });
  });

  test('a damaged value counts as absent, and is logged once', async (t) => {
    const { redis, visitor, logs } = await start(t);
    const whole = {
      theme: { dark: true },
      items: [4, 2],
      currency: 'EUR',
      notice: 'Welcome back.',
    };
    const cases = [
      ['data:theme', '{"secret', { theme: undefined }],
      ['data:theme', '', { theme: undefined }],
      ['flash:notice', 'secret', { notice: undefined }],
      ['service:Basket', 'secret', { currency: 'USD' }],
      ['service:Basket', 'null', { currency: 'USD' }],
      ['service:Basket:items', 'secret', { items: [] }],
      ['service:Basket:items', 'null', { items: [] }],
    ];
    for (const [key, text, difference] of cases) {
      await storeDamaged(redis, key, text);
      logs.length = 0;
      const client = visitor(`foyer.sid=${id}`);
      assert.deepEqual(
        (await client.get('/account')).json,
        JSON.parse(JSON.stringify({ ...whole, ...difference })),
      );
      await client.get('/account');
      assert.deepEqual(
        logs.map((entry) => entry.key),
        [key],
      );
      assert.doesNotMatch(JSON.stringify(logs), /secret/);
    }
  });

  test('a damaged session can be logged into and out of', async (t) => {
    const { redis, visitor } = await start(t);
    const damaged = async (key, text) => {
      await storeDamaged(redis, key, text);
      return visitor(`foyer.sid=${id}`);
    };
    await (await damaged('data:theme', '{')).read((ctx) => ctx.logout());
    assert.deepEqual(await redis.command('KEYS', '*'), []);

    for (const text of ['{', 'null', '7']) {
      assert.equal(await (await damaged('returnUrl', text)).read(logIn), '/');
      assert.equal((await (await damaged('user', text)).get('/account')).status, 401);
      const client = await damaged('user', text);
      await client.run(logIn);
      assert.deepEqual(await client.read(userOf), buyer);
    }

    await redis.command('SET', `foyer:session:${id}`, 'no hash');
    assert.deepEqual(await visitor(`foyer.sid=${id}`).read(), {});
  });

  test('a session is written as version 1', async (t) => {
    const { redis, visitor } = await start(t);
    const client = visitor();
    await client.run(logIn);
    await client.get('/account/fill');
    const key = `foyer:session:${client.cookie.split('=')[1]}`;
    const stored = await redis.command('EVAL', 'return redis.call("HGETALL", KEYS[1])', '1', key);
    const pairs = stored.flatMap((name, index) => (index % 2 ? [] : [[name, stored[index + 1]]]));
    const expected = {
      ...versionOne,
      'service:Basket': '{"items":[],"coupon":"NEW","currency":"USD"}',
    };
    delete expected.returnUrl;
    assert.deepEqual(Object.fromEntries(pairs), expected);
  });

  test('a session of an unknown version counts as absent', async (t) => {
    const { redis, visitor } = await start(t);
    const stored = Object.entries({ ...versionOne, version: '2' }).flat();
    await redis.command('HSET', `foyer:session:${id}`, ...stored);
    assert.equal((await visitor(`foyer.sid=${id}`).get('/account')).status, 401);
  });

  test('a request that changes nothing costs one command, and one with no id none', async (t) => {
    const { redis, visitor } = await start(t);
    const client = visitor();
    await client.run(logIn);
    await client.run(set({ theme: { dark: true } }));
    await redis.command('CONFIG', 'RESETSTAT');
    await client.get('/account');
    await client.run(set({ theme: { dark: true } }));
    await visitor().read();
    await visitor('foyer.sid=malformed').read();
    const statistics = String(await redis.command('INFO', 'commandstats'));
    assert.match(statistics, /cmdstat_eval:calls=2,/);
    assert.doesNotMatch(statistics, /hset|hdel/);
  });

  test('a write after logout leaves no key behind', async (t) => {
    const { redis, visitor, suspended } = await start(t);
    const client = visitor();
    await client.run(logIn);
    const slow = await suspended(client.cookie, userOf, set({ late: true }));
    await client.run((ctx) => ctx.logout());
    await slow.finish();
    assert.deepEqual(await redis.command('KEYS', '*'), []);
  });

  test('while Redis restarts, only requests that use their session fail', async (t) => {
    const { redis, visitor, logs } = await start(t);
    const client = visitor();
    await client.run(logIn);
    await redis.stop();

    const uses = [
      userOf,
      set({ a: 1 }),
      logIn,
      (ctx) => ctx.logout(),
      (ctx) => ctx.flash('a', 'b'),
    ];
    for (const action of uses) assert.equal((await client.run(action)).status, 503);
    const guarded = await client.get('/account');
    assert.deepEqual([guarded.status, guarded.headers['retry-after']], [503, '2']);
    assert.match(guarded.json.detail, /session store/);
    const first = await visitor().run(set({ a: 1 }));
    assert.deepEqual([first.status, first.cookie], [503, undefined]);

    assert.equal(await client.read(() => 'served'), 'served');
    assert.equal((await client.get('/site.css')).status, 200);
    assert.equal((await client.run(() => view('plain'))).text, 'Plain');
    assert.deepEqual(await visitor().read(), {});

    await redis.start();
    assert.deepEqual(await client.read(userOf), buyer);
    assert.deepEqual(outagesIn(logs), ['failed', 'answers']);
    assert.equal(logs.filter(({ level }) => level >= 50).length, 1);
  });

  test('an application starts while Redis is down', async (t) => {
    const redis = await startRedis(t);
    await redis.stop();
    const client = (await stage(t, { sessions: { store: redisSessions(redis.url) } })).visitor();
    assert.equal((await client.run(logIn)).status, 503);
    await redis.start();
    await client.run(logIn);
    assert.deepEqual(await client.read(userOf), buyer);
  });

  test('a frozen Redis gives 503 until it thaws', async (t) => {
    const { redis, visitor } = await start(t);
    const client = visitor();
    await client.run(logIn);
    redis.signal('SIGSTOP');
    for (const end = Date.now() + 2500; Date.now() < end;) {
      assert.equal((await client.run(userOf)).status, 503);
    }
    redis.signal('SIGCONT');
    await recovered(client);
    assert.deepEqual(await client.read(userOf), buyer);
  });

  test('a password and a database come from the URL, and a wrong one is logged', async (t) => {
    const { url } = await startRedis(t, ['--requirepass', 'right']);
    const using = (password, database) => {
      const store = redisSessions(`${url.replace('//', `//:${password}@`)}/${database}`);
      return stage(t, { sessions: { store } });
    };
    const client = (await using('right', 1)).visitor();
    await client.run(logIn);
    assert.deepEqual(await client.read(userOf), buyer);
    assert.equal(await (await using('right', 2)).visitor(client.cookie).read(userOf), undefined);

    const { visitor, logs } = await using('mistyped', 1);
    assert.equal((await visitor().run(logIn)).status, 503);
    assert.match(JSON.stringify(logs), /WRONGPASS/);
    assert.doesNotMatch(JSON.stringify(logs), /mistyped/);
  });
});

test('a malformed URL is refused without being repeated', () => {
  for (const url of [undefined, '', 'localhost:6379', 'http://:secret@a', 'redis://:secret@a:b']) {
    const isHelpful = ({ message }) =>
      /redis:\/\/localhost/.test(message) && !/secret/.test(message);
    assert.throws(() => redisSessions(url), isHelpful);
  }
});
