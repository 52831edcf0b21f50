import assert from 'node:assert/strict';
import { test } from 'node:test';
import { makeCertificate } from '../support/certificate.js';
import { browser, send } from '../support/http.js';
import { needs } from '../support/needs.js';
import { startNginx } from '../support/nginx.js';
import { freePort, until } from '../support/process.js';
import { startRedis } from '../support/redis.js';
import { documentedNginx } from './documented.js';
import { startChild } from './start-child.js';
import { openWire } from './wire.js';

async function deploy(t) {
  const { cert, certFile, keyFile } = makeCertificate();
  const env = { REDIS_URL: (await startRedis(t)).url };
  const instances = await Promise.all(
    [1, 2].map(() => startChild(t, { trustProxy: true, requestLog: true, env })),
  );
  const [plain, secure] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const site = documentedNginx('upstream', {
    'server 127.0.0.1:3001;': `server ${new URL(instances[0].url).host};`,
    'server 127.0.0.1:3002;': `server ${new URL(instances[1].url).host};`,
    'listen 80;': `listen ${plain};`,
    'listen 443 ': `listen ${secure} `,
    '/etc/ssl/shop/cert.pem': certFile,
    '/etc/ssl/shop/key.pem': keyFile,
  });
  await startNginx(t, site);
  const origin = `https://${secure}`;
  const ask = (method, path, headers, form) =>
    send(origin, method, path, { ca: cert, form, headers: { ...browser, origin, ...headers } });
  return { instances, ask, origin, plainOrigin: `http://${plain}` };
}

test('two instances behind nginx', needs('nginx', 'redis-server', 'openssl'), async (t) => {
  const { instances, ask, origin, plainOrigin } = await deploy(t);

  await t.test('redirects stay on HTTPS, and the cookie is Secure', async () => {
    const refused = await ask('GET', '/basket?from=mail');
    assert.equal(new URL(refused.headers.location, origin).href, `${origin}/login`);
    const login = await ask('POST', '/login', { cookie: refused.cookie }, { name: 'buyer' });
    assert.equal(new URL(login.headers.location, origin).href, `${origin}/basket?from=mail`);
    assert.match(login.headers['set-cookie'][0], /; Secure/);
  });

  await t.test("a client's own X-Forwarded headers count for nothing", async () => {
    const headers = {
      'x-forwarded-proto': 'https',
      'x-forwarded-host': 'other.test',
      'x-forwarded-for': '203.0.113.9',
    };
    const response = await send(plainOrigin, 'GET', '/basket', { headers });
    assert.equal(response.headers.location, 'https://127.0.0.1/basket');
    assert.equal((await send(plainOrigin, 'GET', '/pid', { headers })).json.ip, '127.0.0.1');
  });

  await t.test("the request's id is nginx's, and not the client's", async () => {
    const { headers } = await ask('GET', '/pid', { 'x-request-id': 'chosen-by-client' });
    assert.match(headers['x-request-id'], /^[\da-f]{32}$/);
  });

  await t.test('events are not held back', async (inner) => {
    const wire = await openWire(inner, plainOrigin);
    wire.get('/feed');
    await wire.waitFor(/data: open/);
  });

  await t.test('nobody is logged out or loses an item when one is killed', async () => {
    const servedBy = [];
    let goalOfAll = Infinity;

    async function shop(name) {
      const { cookie } = await ask('POST', '/login', {}, { name });
      const items = [];
      while (servedBy.length < goalOfAll) {
        const item = `item${items.length}`;
        const added = await ask('POST', '/basket', { cookie }, { item });
        // nginx does not repeat a POST that the killed instance had taken, so the client does.
        if (added.status === 502) continue;
        assert.equal(added.status, 200);
        servedBy.push(added.json.pid);
        items.push(item);
        const { json } = await ask('GET', '/basket', { cookie });
        assert.deepEqual([json.user, json.items], [name, items.toSorted()]);
      }
    }

    async function killOne() {
      await until(() => servedBy.length > 60 && new Set(servedBy).size === 2);
      await instances[0].stop('SIGKILL');
      goalOfAll = servedBy.length + 60;
    }

    await Promise.all([killOne(), ...['first', 'second', 'third', 'fourth'].map(shop)]);
    assert.deepEqual([...new Set(servedBy.slice(-40))], [instances[1].pid]);
  });
});
