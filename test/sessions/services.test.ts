import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { test } from 'node:test';
import { Get, Listener, RequestMapping, Service, Setting } from 'foyer-mvc';
import { writeFiles } from '../support/folders.js';
import { until } from '../support/process.js';
import { deferred, logIn, set, stage } from './stage.js';

@Service()
class Prices {
  table = new Map([['tea', 3]]);
}

@Service({ scope: 'session' })
class Basket {
  reference = randomUUID();
  items = [];
  coupon = 'WELCOME';
  total = () => this.items.reduce((sum, item) => sum + this.prices.table.get(item), 0);

  constructor(readonly prices: Prices) {}
}

/** `use(client, action)` runs the action on that client's basket, and gives the basket after. */
async function shop(t) {
  const actions = [];

  @RequestMapping()
  class Baskets {
    constructor(readonly basket: Basket) {}

    @Get('/basket/:index')
    async use(ctx) {
      await actions[ctx.params.index](this.basket, ctx);
      const { reference, items, coupon } = this.basket;
      return { reference, items, coupon, total: this.basket.total() };
    }
  }

  const site = await stage(t, { classes: [Baskets, Basket, Prices] });
  const use = async (client, action = () => {}) =>
    (await client.get(`/basket/${actions.push(action) - 1}`)).json;
  return { ...site, use };
}

const addTea = (basket) => basket.items.push('tea');

test("a session service's data lasts, for one visitor, from its first change", async (t) => {
  const { visitor, use } = await shop(t);
  const client = visitor();
  await use(client);
  assert.equal(client.cookie, undefined);

  const { reference } = await use(client, addTea);
  await use(client, (basket) => (basket.coupon = undefined));
  await client.run(logIn);
  assert.deepEqual(await use(client, addTea), { reference, items: ['tea', 'tea'], total: 6 });
  assert.deepEqual(await client.read(), {});
  assert.deepEqual((await use(visitor())).items, []);
});

test('parallel requests keep their changes to different fields', async (t) => {
  const { visitor, use } = await shop(t);
  const client = visitor();
  await client.run(logIn);
  const [started, resumed] = [deferred(), deferred()];
  const slow = use(client, async (basket) => {
    started.resolve();
    await resumed.promise;
    basket.coupon = 'SPRING';
  });
  await started.promise;
  await use(client, addTea);
  resumed.resolve();
  await slow;
  const { items, coupon } = await use(client);
  assert.deepEqual({ items, coupon }, { items: ['tea'], coupon: 'SPRING' });
});

test('logout empties a service at once, and what follows goes to a new session', async (t) => {
  const { visitor, use } = await shop(t);
  const client = visitor();
  await use(client, addTea);
  const after = await use(client, async (basket, ctx) => {
    await ctx.logout();
    basket.coupon = 'RETURN';
  });
  assert.deepEqual([after.items, after.coupon], [[], 'RETURN']);
  assert.deepEqual(await use(client), after);
});

test('a field that is not JSON is named in the log', async (t) => {
  const { visitor, use, logs } = await shop(t);
  assert.equal((await use(visitor(), (basket) => (basket.coupon = new Date()))).status, 500);
  assert.match(JSON.stringify(logs), /Basket\.coupon is an instance of Date/);
});

async function listening(t, sessions) {
  const heard = [];

  @Listener()
  class Audit {
    async sessionCreated(session) {
      heard.push('created');
      session.greeted = true;
    }

    sessionDestroyed(session) {
      heard.push({ ...session });
      if (session.fail) throw new Error('The audit is broken');
    }
  }

  return { heard, ...(await stage(t, { classes: [Audit], sessions })) };
}

test('listeners hear once of a beginning and an end, and not of a new id', async (t) => {
  const { visitor, heard } = await listening(t);
  const client = visitor();
  await client.run((ctx) => ctx.logout());
  await client.run(set({ a: 1 }));
  await client.run(logIn);
  await client.run((ctx) => ctx.logout());
  assert.deepEqual(heard, ['created', { a: 1, greeted: true }]);

  await client.run(logIn);
  assert.deepEqual(await client.read(), { greeted: true });
});

test('listeners hear of expiry without a further request, and their failure is logged', async (t) => {
  const { visitor, heard, logs } = await listening(t, { timeoutMinutes: 0.001 });
  await visitor().run(set({ fail: true }));
  await until(() => JSON.stringify(logs).includes('The audit is broken'));
  assert.deepEqual(heard, ['created', { fail: true, greeted: true }]);
});

test('a field that starts equal to a setting is data all the same, and no setting is stored', async (t) => {
  @Service({ scope: 'session' })
  class Quota {
    left = 5;
    constructor(
      @Setting('quota') readonly quota: number,
      @Setting('quota') readonly exact: bigint,
    ) {}
  }

  @RequestMapping()
  class Quotas {
    constructor(readonly state: Quota) {}

    @Get('/use')
    async use(ctx) {
      if (ctx.query.logout) await ctx.logout();
      return [--this.state.left, this.state.quota, String(this.state.exact)];
    }
  }

  const quotaOf = (value) => ({
    'foyer.xml': `<foyer><parameter name="quota" value="${value}"/></foyer>`,
  });
  const { visitor, app, root } = await stage(t, { classes: [Quotas], files: quotaOf(5) });
  const client = visitor();
  assert.deepEqual((await client.get('/use')).json, [4, 5, '5']);
  assert.deepEqual((await client.get('/use')).json, [3, 5, '5']);
  assert.deepEqual((await client.get('/use?logout=1')).json, [4, 5, '5']);
  writeFiles(root, quotaOf(9));
  await app.reload();
  assert.deepEqual((await client.get('/use')).json, [3, 9, '9']);
});
