import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { folderWith } from '../support/folders.js';
import { freePort, startApplication, until } from '../support/process.js';

const files = {
  'public/a.css': '',
  'public/b.css': '',
  'views/pages/about.eta': '',
  'foyer.xml': '<foyer><request ref="Orders.latest" path="/newest"/></foyer>',
};

async function start(t, env) {
  const port = await freePort();
  const app = await startApplication(t, join(import.meta.dirname, 'telemetry-app.js'), {
    cwd: folderWith(files),
    env: { ...env, METRICS_PORT: String(port) },
  });

  /** A row for each series: method, route, status, and the number of requests. */
  async function counts() {
    const text = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
    const series = text.matchAll(/^http_server_request_duration\w*_count\{(.*)\} (\d+)/gm);
    return [...series].map(([, labels, count]) => {
      const label = (name) => new RegExp(`${name}="(.*?)"`).exec(labels)?.[1] ?? '-';
      assert.match(label('otel_scope_name'), env.INSTRUMENTED ? /instrumentation-http/ : /foyer/);
      return [...['http_request_method', 'http_route', 'status_code'].map(label), count].join(' ');
    });
  }
  function spans() {
    const lines = app.output.split('\n').slice(0, -1);
    return lines.filter((line) => line.startsWith('{"span"')).map((line) => JSON.parse(line).span);
  }
  const spanNamed = (name) => until(() => spans().find((span) => span.name === name));
  return { app, counts, spans, spanNamed };
}

const setups = {
  'with the HTTP instrumentation': { INSTRUMENTED: '1', TRACED: '1' },
  'without the HTTP instrumentation': { TRACED: '1' },
  'with metrics alone': { INSTRUMENTED: '1' },
};

for (const [name, env] of Object.entries(setups)) {
  test(`durations are recorded once, and spans named, by route, ${name}`, async (t) => {
    const { app, counts, spans, spanNamed } = await start(t, env);
    const [traceId, parentId] = ['a'.repeat(32), 'b'.repeat(16)];
    await app.get('/shop/orders/1', { headers: { traceparent: `00-${traceId}-${parentId}-01` } });
    if (env.INSTRUMENTED) await app.get('/shop/orders/ignored');
    const paths = 'orders/2?a=1 newest a.css b.css about v1/a v1/b nothing nowhere broken';
    for (const path of paths.split(' ')) await app.get(`/shop/${path}`);
    await app.post('/shop/orders');
    await app.send('PURGE', '/shop/nothing');

    await until(async () => (await counts()).some((row) => row.startsWith('_OTHER')));
    assert.deepEqual((await counts()).sort(), [
      'GET - 404 2',
      'GET /shop/* 200 2',
      'GET /shop/about 200 1',
      'GET /shop/broken 500 1',
      'GET /shop/newest 200 1',
      'GET /shop/orders/:id 200 2',
      'GET /shop/v1/:name 200 2',
      'POST /shop/orders 401 1',
      '_OTHER - 404 1',
    ]);
    if (!env.TRACED) return;

    assert.equal((await spanNamed('GET /shop/broken')).status.code, 2);
    assert.equal((await spanNamed('POST /shop/orders')).status.code, 0);
    const [query, server, ...others] = spans().filter((span) => span.traceId === traceId);
    assert.deepEqual([server.name, server.kind, others], ['GET /shop/orders/:id', 1, []]);
    assert.deepEqual([server.parentId, query.parentId], [parentId, server.spanId]);
    assert.equal(server.attributes['http.route'], '/shop/orders/:id');
    assert.equal(server.attributes['code.function.name'], 'Orders.show');
  });
}
