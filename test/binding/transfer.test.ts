import assert from 'node:assert/strict';
import { test } from 'node:test';
import { until } from '../support/process.js';
import { serve } from '../support/serve.js';
import { beginPost, Echo } from './support.js';

const json = { 'content-type': 'application/json' };

test('a length past the limit is refused before the body comes', async (t) => {
  const { app } = await serve(t, { classes: [Echo] });
  const client = await beginPost(t, app, '/echo', { ...json, 'content-length': 2 ** 40 });
  await until(() => client.received.includes('limit'));
  assert.match(client.received, /^HTTP\/1.1 413/);
  client.socket.destroy();
});

for (const connection of ['keep-alive', 'close']) {
  test(`a client that sends all before it reads gets the refusal (${connection})`, async (t) => {
    const { app } = await serve(t, { classes: [Echo] });
    const body = Buffer.alloc(30_000_000);
    const headers = { ...json, connection, 'content-length': body.length };
    const client = await beginPost(t, app, '/echo', headers);
    client.socket.pause();
    assert.ifError(await new Promise((resolve) => client.socket.write(body, resolve)));
    client.socket.resume();
    await until(() => client.received.includes('limit'));
    assert.match(client.received, /^HTTP\/1.1 413/);
  });
}

test('a connection serves the next request after a refusal in mid-body', async (t) => {
  const { app } = await serve(t, { classes: [Echo], limits: { body: 10 } });
  const client = await beginPost(t, app, '/echo', { ...json, 'transfer-encoding': 'chunked' });
  client.socket.write(`80000\r\n${' '.repeat(0x80000)}\r\n0\r\n\r\n`);
  client.socket.write('GET /echo HTTP/1.1\r\nHost: localhost\r\n\r\n');
  await until(() => client.received.includes('200 OK'));
  assert.match(client.received, /^HTTP\/1.1 413/);
});

test('Expect: 100-continue gets consent only for a body that will be read', async (t) => {
  const { app } = await serve(t, { classes: [Echo], limits: { body: 10 } });
  const ask = (length) =>
    beginPost(t, app, '/echo', { ...json, expect: '100-continue', 'content-length': length });

  const small = await ask(3);
  await until(() => small.received.includes('100 Continue'));
  small.socket.write('[1]');
  await until(() => small.received.endsWith('{"body":[1]}'));

  const large = await ask(11);
  await until(() => large.received.includes('limit'));
  assert.match(large.received, /^HTTP\/1.1 413/);
});

test('a client that stalls holds up nobody, and its request ends when it goes', async (t) => {
  const begun = [];
  const statuses = [];
  const observe = async (ctx, next) => {
    begun.push(ctx.url);
    if (ctx.query.late) await until(() => ctx.req.destroyed);
    await next();
    statuses.push(ctx.status);
  };
  const { app, post, logs } = await serve(t, { classes: [Echo], middleware: [observe] });
  const clients = [
    await beginPost(t, app, '/echo', { ...json, 'content-length': 100 }),
    await beginPost(t, app, '/echo?late=1', { ...json, 'content-length': 100 }),
    await beginPost(t, app, '/echo', { ...json, 'transfer-encoding': 'chunked' }),
  ];
  for (const { socket } of clients) socket.write('1\r\n1\r\n');
  await until(() => begun.length === 3);
  assert.equal((await post('/echo', { json: 1 })).status, 200);

  for (const { socket } of clients) socket.destroy();
  await until(() => statuses.length === 4);
  assert.deepEqual(statuses, [200, 400, 400, 400]);
  assert.deepEqual(
    logs.filter(({ level }) => level >= 50),
    [],
  );
});
