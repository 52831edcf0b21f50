import assert from 'node:assert/strict';
import { test } from 'node:test';
import { makeCertificate } from '../support/certificate.js';
import { startNginx } from '../support/nginx.js';
import { needsPostgres, startPostgres } from '../support/postgres.js';
import { freePort, until } from '../support/process.js';
import { startRedis } from '../support/redis.js';
import { checkoutForm, newCustomer } from './customer.js';
import { startShop } from './running-shop.js';

async function deploy(t) {
  const [postgres, redis] = [await startPostgres(t), await startRedis(t)];
  const env = { DATABASE_URL: postgres.url, REDIS_URL: redis.url, TRUST_PROXY: '1' };
  // PGAPPNAME tells a test which instance a connection belongs to.
  const instances = await Promise.all(
    ['0', '1'].map((PGAPPNAME) => startShop(t, { ...env, HOST: '127.0.0.1', PGAPPNAME })),
  );
  const { cert, certFile, keyFile } = makeCertificate();
  const host = `127.0.0.1:${await freePort()}`;
  await startNginx(
    t,
    `upstream shop {
       ${instances.map(({ url }) => `server ${new URL(url).host};`).join('\n')}
     }
     server {
       listen ${host} ssl;
       ssl_certificate ${certFile};
       ssl_certificate_key ${keyFile};
       location / {
         proxy_pass http://shop;
         proxy_set_header Host $http_host;
         proxy_set_header X-Forwarded-Proto $scheme;
         proxy_set_header X-Forwarded-For $remote_addr;
       }
     }`,
  );
  return { postgres, instances, signUp: (name) => newCustomer(`https://${host}`, name, cert) };
}

/** nginx does not repeat a POST that a dying instance had, so the customer clicks again. */
async function insist(customer, path, form, lost) {
  const answer = await customer.post(path, form);
  if (answer.status !== 502) return answer;
  lost.push(path);
  return customer.post(path, form);
}

async function order(customer, recipient, lost) {
  assert.equal((await insist(customer, '/basket/7', { quantity: 2 }, lost)).status, 303);
  const page = await customer.get('/checkout');
  assert.equal(page.status, 200, `${customer.name} is still logged in`);
  const { headers } = await insist(customer, '/checkout', checkoutForm(page, recipient), lost);
  const receipt = await customer.get(headers.location);
  assert.match(receipt.text, RegExp(`on its way to ${recipient},.*2 × Stoneware vase`, 's'));
  return { id: Number(headers.location.split('/').at(-1)), recipient, quantity: 2 };
}

const programs = needsPostgres('nginx', 'redis-server', 'openssl');

test('two instances behind nginx, on PostgreSQL and Redis', programs, async (t) => {
  const { postgres, instances, signUp } = await deploy(t);
  const ordersFor = (recipients) =>
    postgres.query(`select id, recipient, quantity from orders left join order_lines on order_id = id
                    where recipient like '${recipients}' order by id`);

  /** Keeps every order waiting in the middle of its transaction, until the connection ends. */
  async function holdOrders() {
    const gate = await postgres.connect();
    await gate.query('begin; lock table order_lines in share mode');
    return gate;
  }

  await t.test('a checkout that reaches both makes one order, with one receipt', async () => {
    const customer = await signUp('twice');
    await customer.post('/basket', { product: 1 });
    const form = checkoutForm(await customer.get('/checkout'), 'twice');

    const gate = await holdOrders();
    const clicks = Promise.all(instances.map(({ url }) => customer.post('/checkout', form, url)));
    await postgres.untilWaiting(2);
    await gate.end();
    const receipts = (await clicks).map(({ headers }) => headers.location);

    const [{ id }, ...others] = await ordersFor('twice');
    assert.deepEqual(others, []);
    assert.deepEqual(receipts, Array(2).fill(`/checkout/orders/${id}`));
    assert.match((await customer.get(receipts[0])).text, /Thank you.*1 × Dome lamp/s);
  });

  await t.test('wrong passwords for one account are counted across both', async () => {
    const form = { email: 'nobody@example.com', password: 'a bad guess' };
    const attempts = instances.flatMap((shop) =>
      [1, 2, 3, 4].map(() => shop.post('/login', { form })),
    );
    const statuses = (await Promise.all(attempts)).map(({ status }) => status);
    assert.deepEqual(statuses.toSorted(), [422, 422, 422, 422, 422, 429, 429, 429]);
  });

  await t.test('one is killed: each confirmed order exists once, and logins stay', async () => {
    const customers = await Promise.all([1, 2, 3, 4, 5, 6].map((n) => signUp(`customer${n}`)));
    const [confirmed, lost] = [[], []];
    let enough = Infinity;

    async function keepOrdering(customer) {
      for (let number = 1; confirmed.length < enough; number++) {
        confirmed.push(await order(customer, `${customer.name}-${number}`, lost));
      }
    }

    async function killOneInTheMiddleOfAnOrder() {
      await until(() => confirmed.length >= 20);
      const gate = await holdOrders();
      await postgres.untilWaiting(customers.length);
      const [{ name }] = await postgres.query(
        `select application_name as name from pg_stat_activity where wait_event_type = 'Lock'`,
      );
      await instances[name].stop('SIGKILL');
      await gate.end();
      enough = confirmed.length + 30;
    }

    await Promise.all([killOneInTheMiddleOfAnOrder(), ...customers.map(keepOrdering)]);
    assert.ok(lost.includes('/checkout'));
    assert.deepEqual(
      await ordersFor('customer%'),
      confirmed.toSorted((a, b) => a.id - b.id),
    );
  });
});
