import assert from 'node:assert/strict';
import { networkInterfaces } from 'node:os';
import { describe, test } from 'node:test';
import { Get, RequestMapping, SecureConnection } from 'foyer-mvc';
import { makeCertificate } from '../support/certificate.js';
import { send } from '../support/http.js';
import { needs } from '../support/needs.js';
import { freePort, isListening } from '../support/process.js';
import { serve } from '../support/serve.js';
import { openWire } from './wire.js';

@RequestMapping()
class Pages {
  @Get('/')
  home(ctx) {
    return { headers: Object.keys(ctx.headers).length };
  }

  @Get('/checkout')
  @SecureConnection()
  checkout(ctx) {
    ctx.session.step = 1;
    return {};
  }
}

const classes = [Pages];

async function failureOf(t, options) {
  const error = await serve(t, options).then(() => assert.fail('It started.'), Object);
  assert.equal(error.name, 'StartupError', error.stack);
  return error.problems
    .map(({ code, place, message }) => `${code} ${place}: ${message}`)
    .join('\n');
}

test('localhost answers on every loopback address', async (t) => {
  const { app } = await serve(t, { classes, host: 'localhost' });
  const { hostname, port } = new URL(app.url);
  assert.equal(hostname, 'localhost');
  const own = Object.values(networkInterfaces()).flatMap((list) => list.map((one) => one.address));
  for (const address of ['127.0.0.1', '::1'].filter((one) => own.includes(one))) {
    assert.equal((await send(app.url, 'GET', '/', { hostname: address, port })).status, 200);
  }
});

test('a port that cannot be had is a start-up error with its cure', async (t) => {
  const port = Number(new URL((await serve(t)).app.url).port);
  const failure = await failureOf(t, { port });
  assert.match(failure, new RegExp(`^port-unavailable .*Port ${port} is in use.*PORT`));
  assert.match(await failureOf(t, { port: 70_000 }), /65535/);
});

describe('tls', needs('openssl'), () => {
  test('serves HTTPS beside HTTP, from text, a Buffer or a file', async (t) => {
    const { key, cert, keyFile, certFile } = makeCertificate();
    const forms = [
      { key, cert: Buffer.from(cert) },
      { key: keyFile, cert: certFile },
    ];
    for (const form of forms) {
      const { get } = await serve(t, { classes, tls: { ...form, port: 0 } });
      const { location } = (await get('/checkout?step=1')).headers;
      assert.match(location, /^https:\/\/127\.0\.0\.1:\d+\/checkout\?step=1$/);
      const response = await send(location, 'GET', '/checkout', { ca: cert });
      assert.equal(response.status, 200);
      assert.match(response.headers['set-cookie'][0], /; Secure/);
    }
  });

  test('a failed or unfinished handshake harms nothing', async (t) => {
    const tls = { ...makeCertificate(), port: await freePort() };
    const { app } = await serve(t, { classes, tls });
    const url = `https://127.0.0.1:${tls.port}`;
    const [plain, silent] = [await openWire(t, url), await openWire(t, url)];
    plain.get('/');
    await plain.closed;
    assert.equal((await send(url, 'GET', '/', { ca: tls.cert })).status, 200);
    await app.close();
    assert.equal(await silent.closed, '');
  });

  test('a bad key or certificate is a start-up error that leaves no port open', async (t) => {
    const { key, cert } = makeCertificate();
    const port = await freePort();
    const failure = (tls) => failureOf(t, { port, tls: { port: 0, ...tls } });
    assert.match(
      await failure({ key: 'no.pem' }),
      /tls\.key: .*no\.pem cannot be read.*\n.*tls\.cert/,
    );
    assert.match(await failure({ key: makeCertificate().key, cert }), /mismatch.*issued for it/);
    assert.match(await failure({ key: cert, cert: key }), /cannot be used/);
    assert.match(await failure({ key, cert, port }), /tls\.port: Port \d+ is in use/);
    assert.ok(!(await failure({ key: btoa(key), cert })).includes(btoa(key).slice(40, 80)));
    assert.equal(await isListening(port), false);
  });
});

describe('a request that is not HTTP is told why', () => {
  const host = 'Host: localhost\r\n';
  const cases = [
    ['no leading slash', `GET orders/1 HTTP/1.1\r\n${host}\r\n`, 400, /start with "\/"/],
    ['large headers', `GET / HTTP/1.1\r\n${host}A: ${'a'.repeat(200_000)}\r\n\r\n`, 431, /16384/],
    ['an unknown method', `FETCH / HTTP/1.1\r\n${host}\r\n`, 400, /method/],
    ['a bad header', `GET / HTTP/1.1\r\n${host}A B: c\r\n\r\n`, 400, /header/],
    ['a bad length', `POST / HTTP/1.1\r\n${host}Content-Length: x\r\n\r\n`, 400, /Content-Length/],
    ['no host', 'GET / HTTP/1.1\r\n\r\n', 400, /Host/],
    ['an expectation', `GET / HTTP/1.1\r\n${host}Expect: more\r\n\r\n`, 417, /Expect/],
    ['a tunnel', `CONNECT localhost:1 HTTP/1.1\r\n${host}\r\n`, 400, /CONNECT/],
  ];
  for (const [name, request, status, cause] of cases) {
    test(name, async (t) => {
      const { app, get } = await serve(t, { classes });
      const wire = await openWire(t, app.url);
      wire.write(request);
      const answer = await wire.closed;
      assert.match(answer, new RegExp(`^HTTP/1.1 ${status} .*application/problem\\+json`, 's'));
      const problem = JSON.parse(/\{.*\}/.exec(answer)[0]);
      assert.equal(problem.status, status);
      assert.match(problem.detail, cause);
      assert.equal((await get('/')).status, 200);
    });
  }
});

test('a malformed request after a good one on the same connection is told why too', async (t) => {
  const wire = await openWire(t, (await serve(t, { classes })).app.url);
  wire.get('/');
  await wire.waitFor(/"headers":1/);
  wire.get('orders');
  assert.match(await wire.closed, /^HTTP\/1.1 200 .*HTTP\/1.1 400 .*start with/s);
});

test('no header is dropped, however many fit the size limit', async (t) => {
  const { get } = await serve(t, { classes });
  const headers = Object.fromEntries(Array.from({ length: 2100 }, (_, n) => [`h${n}`, '']));
  assert.ok((await get('/', { headers })).json.headers > 2100);
});
