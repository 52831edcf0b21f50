import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { Agent } from 'node:https';
import { describe, test } from 'node:test';
import { makeCertificate } from '../support/certificate.js';
import { writeFiles } from '../support/folders.js';
import { send } from '../support/http.js';
import { needs } from '../support/needs.js';
import { freePort, until } from '../support/process.js';
import { startRedis } from '../support/redis.js';
import { serve } from '../support/serve.js';
import { startChild } from './start-child.js';

async function tlsFiles() {
  const first = makeCertificate();
  const port = await freePort();
  return {
    first,
    tls: { key: first.keyFile, cert: first.certFile, port },
    write({ key, cert }) {
      writeFileSync(first.keyFile, key);
      writeFileSync(first.certFile, cert);
    },
    /** Rejects unless the server presents that certificate. */
    getTrusting: ({ cert }, agent = false) =>
      send(`https://127.0.0.1:${port}`, 'GET', '/pid', { ca: cert, agent }),
  };
}

const rsaKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
  type: 'pkcs8',
  format: 'pem',
});

describe('a reload', needs('openssl'), () => {
  test('presents a renewed certificate, and keeps open connections', async (t) => {
    const { first, tls, write, getTrusting } = await tlsFiles();
    const { app, logs } = await serve(t, { tls });
    const agent = new Agent({ keepAlive: true });
    await getTrusting(first, agent);
    await app.reload();

    const second = makeCertificate();
    write({ key: second.key, cert: `\uFEFF${second.cert.replaceAll('\n', '\r\n')}` });
    await app.reload();
    await getTrusting(second);
    await getTrusting(first, agent);
    await assert.rejects(getTrusting(first), /self.signed/);
    assert.equal(logs.filter(({ msg }) => /certificate was renewed/.test(msg)).length, 1);
  });

  test('keeps the old certificate in place of a bad pair, and still reads the XML', async (t) => {
    const { first, tls, write, getTrusting } = await tlsFiles();
    const { app, logs, root, get } = await serve(t, { tls });
    const { key, cert } = makeCertificate();
    const cases = [
      [() => write({ key: first.key, cert }), /mismatch/],
      [() => write({ key: rsaKey, cert }), /another key/],
      [() => write({ key, cert: cert.slice(0, 200) }), /cannot be used/],
      [() => write({ key, cert: cert + first.cert.slice(0, 200) }), /cannot be used/],
      [() => write({ key: '', cert }), /not PEM/],
      [() => rmSync(tls.cert), /cert\.pem cannot be read/],
      [
        () => {
          write({ key, cert });
          t.mock.timers.enable({ apis: ['Date'], now: Date.now() + 7 * 86_400_000 });
        },
        /expired/,
      ],
    ];
    writeFiles(root, { 'foyer.xml': '<foyer health="/health"/>' });
    for (const [spoil, cause] of cases) {
      spoil();
      await app.reload();
      assert.match(logs.at(-2).msg, /was not renewed/);
      assert.match(logs.at(-2).msg, cause);
      await getTrusting(first);
    }
    assert.equal((await get('/health/live')).status, 200);
  });

  test('is not needed to hear of a key of another type', async (t) => {
    const { logs } = await serve(t, {
      tls: { key: rsaKey, cert: makeCertificate().cert, port: 0 },
    });
    assert.match(logs[0].msg, /will not connect over HTTPS.*another key/);
  });
});

describe('SIGHUP', needs('openssl', 'redis-server'), () => {
  for (const workers of [1, 2]) {
    test(`renews the certificate in ${workers} processes, even beside a broken file`, async (t) => {
      const { tls, write, getTrusting } = await tlsFiles();
      const env = { REDIS_URL: (await startRedis(t)).url };
      const child = await startChild(t, { tls, workers, env });
      for (const [round, xml] of ['<foyer/>', '<foyer'].entries()) {
        const next = makeCertificate();
        write(next);
        writeFiles(child.root, { 'foyer.xml': xml });
        child.signal('SIGHUP');
        await until(() => child.output.match(/was renewed/g)?.length === workers * (round + 1));
        const pids = new Set();
        await until(async () => pids.add((await getTrusting(next)).json.pid).size === workers);
      }
      await child.waitFor(/was not reloaded/);
    });
  }
});
