import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runIn } from '../cli/support.js';
import { needsPostgres, startPostgres } from '../support/postgres.js';
import { until } from '../support/process.js';
import { checkoutForm, newCustomer } from './customer.js';
import { admin, shopFolder, startShop } from './running-shop.js';

const onPostgres = (name, run) =>
  test(name, needsPostgres(), async (t) => {
    const postgres = await startPostgres(t);
    const start = (env) => startShop(t, { DATABASE_URL: postgres.url, TRUST_PROXY: '1', ...env });
    await run(postgres, start);
  });

async function atCheckout(shop) {
  const customer = await newCustomer(shop.url, 'customer');
  await customer.post('/basket', { product: 7 });
  return { customer, form: checkoutForm(await customer.get('/checkout')) };
}

onPostgres("the shop's own tests pass on PostgreSQL", async (postgres) => {
  const transactions = async () => Number((await postgres.query('select txid_current() id'))[0].id);
  const before = await transactions();
  const env = { TEST_DATABASE_URL: postgres.url };
  const { code, stdout, stderr } = await runIn(shopFolder, 'npm', ['test'], env);

  assert.equal(code, 0, stdout + stderr);
  assert.match(stdout, /pass [1-9]\d+/);
  assert.ok((await transactions()) > before + 20, 'They have written to this server.');
});

onPostgres('instances that start at once migrate and seed once', async (postgres, start) => {
  // Holds all of them at the migration's lock, so that they really do start at once.
  const gate = await postgres.connect();
  await gate.query('select pg_advisory_lock(1)');
  const starting = Promise.all([1, 2, 3].map(() => start({ SHOP_ADMIN_PASSWORD: '' })));
  await postgres.untilWaiting(3);
  await gate.end();
  const shops = await starting;

  assert.equal((await postgres.query('select * from products')).length, 8);
  assert.equal((await postgres.query('select * from people')).length, 1);
  const output = shops.map((shop) => shop.output).join('');
  const passwords = [...output.matchAll(/with the password (\S+)/g)].map((match) => match[1]);
  assert.equal(passwords.length, 1);
  const form = { ...admin, password: passwords[0] };
  for (const shop of shops) assert.equal((await shop.post('/login', { form })).status, 303);
  for (const shop of shops) assert.equal(await shop.stop('SIGTERM'), 0);
});

onPostgres('a newer or absent database stops the start, and says why', async (postgres, start) => {
  await (await start()).stop();
  await postgres.query('insert into schema_versions values (99)');
  await assert.rejects(start(), /DATABASE_URL has schema version 99, but this shop knows only/);

  await postgres.stop();
  await assert.rejects(start(), /ECONNREFUSED/);
});

onPostgres(
  'while the database is down, the shop answers 503 and is not ready; then it recovers',
  async (postgres, start) => {
    const shop = await start();
    const { customer, form } = await atCheckout(shop);
    const health = async () => ({
      live: (await shop.get('/health/live')).status,
      ready: (await shop.get('/health/ready')).status,
    });
    // Keeps an order in the middle of its transaction.
    await postgres.query(`
    create function stall() returns trigger language plpgsql as 'begin perform pg_sleep(60); end';
    create trigger stall before insert on order_lines execute function stall()`);
    const sleeping = `select pid from pg_stat_activity where wait_event = 'PgSleep'`;

    // An orderly shutdown, and then a crash.
    for (const signal of ['SIGINT', 'SIGQUIT']) {
      const interrupted = customer.post('/checkout', form);
      await until(async () => (await postgres.query(sleeping)).length > 0);
      await postgres.stop(signal);
      assert.equal((await interrupted).status, 503);

      const page = await customer.get('/products');
      assert.equal(page.status, 503);
      assert.match(page.text, /Log out.*closed for a moment/s);
      assert.equal((await shop.get('/api/products')).json.status, 503);
      assert.equal((await shop.get('/shop.css')).status, 200);
      assert.deepEqual(await health(), { live: 200, ready: 503 });
      await postgres.start();
      assert.deepEqual(await health(), { live: 200, ready: 200 });
      assert.equal((await customer.get('/products')).status, 200);
    }

    assert.deepEqual(await postgres.query('select * from orders'), []);
    await postgres.query('drop function stall cascade');
    const { location } = (await customer.post('/checkout', form)).headers;
    assert.match((await customer.get(location)).text, /Thank you.*1 × Stoneware vase/s);
  },
);

onPostgres('a database that does not answer is a 503 too', async (postgres, start) => {
  const { customer, form } = await atCheckout(await start());
  const gate = await postgres.connect();
  await gate.query('begin; lock table order_lines');
  assert.equal((await customer.post('/checkout', form)).status, 503);
  await gate.end();

  assert.equal((await customer.post('/checkout', form)).status, 303);
  assert.equal((await postgres.query('select * from orders')).length, 1);
  assert.equal((await postgres.query('select * from order_lines')).length, 1);
});
