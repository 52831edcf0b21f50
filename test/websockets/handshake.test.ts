import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, ServerResponse } from 'node:http';
import { createConnection } from 'node:net';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { createApp, CrossOrigin, forward, Get, HttpError, Param, Post, RateLimit } from 'foyer-mvc';
import { RequestMapping, Roles, SetHeader, Timeout, Use, type Context } from 'foyer-mvc';
import { testApp } from 'foyer-mvc/testing';
import { socket } from 'foyer-mvc/ws';
import { WebSocketServer } from 'ws';
import { xml } from '../config/web-app/descriptor.js';
import { applicationWith, runIn } from '../cli/support.js';
import { makeCertificate } from '../support/certificate.js';
import { send } from '../support/http.js';
import { needs } from '../support/needs.js';
import { freePort, until } from '../support/process.js';
import { serve } from '../support/serve.js';
import { connect, echo, handshake } from './support.js';

let calls = 0;

class FailsAfter {
  async doFilter(_ctx, next) {
    await next();
    throw new HttpError(409);
  }
}

class Passes {
  doFilter(_ctx, next) {
    return next();
  }
}

@RequestMapping()
class Live {
  @Get('/echo') echo() {
    calls++;
    return socket(echo);
  }
  @Get('/rooms/:id') @SetHeader('X-Room', 'yes') room(@Param('id') id: number, ctx: Context) {
    ctx.session.room = id;
    ctx.set('Sec-WebSocket-Protocol', 'v2');
    return socket((ws, { session }) => ws.send(`room ${session.room}`));
  }
  @Get('/staff') @Roles('staff') staff() {
    return socket((ws, ctx) => ws.send(ctx.user.id));
  }
  @Get('/once') @RateLimit({ to: 1, per: '1h' }) once() {
    return socket(echo);
  }
  @Get('/partner') @CrossOrigin('https://partner.example') partner() {
    return socket(echo);
  }
  @Get('/undone') @Use(FailsAfter) undone() {
    return socket(echo);
  }
  @Get('/timed') @Timeout('1s') @Use(Passes) timed() {
    return socket((ws, ctx) => ws.on('message', () => ws.send(String(ctx.signal.aborted))));
  }
  @Get('/alias') alias() {
    return forward('/echo');
  }
  @Get('/slow') slow() {
    return sleep(100);
  }
  @Post('/body') body(ctx: Context) {
    return ctx.request.body;
  }
}

const options = { classes: [Live] };

test('a socket has its arguments, headers, session cookie and subprotocol', async (t) => {
  const { app, logs } = await serve(t, { ...options, requestLog: true });
  const { ws, next, response } = await connect(t, `${app.url}/rooms/7`, {
    protocols: ['v1', 'v2'],
  });
  assert.equal(await next(), 'room 7');
  assert.equal(ws.protocol, 'v2');
  assert.equal(response.headers['x-room'], 'yes');
  assert.match(response.headers['set-cookie'][0], /^foyer\.sid=/);

  ws.close();
  const entry = await until(() => logs.find(({ msg }) => msg === 'Request'));
  assert.deepEqual([entry.status, entry.route], [101, 'Live.room']);
  assert.equal(entry.requestId, response.headers['x-request-id']);
});

test('a refusal is an ordinary answer', async (t) => {
  const { get } = await serve(t, options);
  const answer = async (path, more = {}, user = undefined) => {
    const { status, json } = await get(path, { headers: { ...handshake, ...more }, user });
    return `${status} ${json.detail}`;
  };
  assert.match(await answer('/staff'), /^401 You need to log in/);
  assert.match(await answer('/staff', {}, 'guest'), /^403/);
  assert.match(await answer('/nowhere'), /^404/);
  assert.match(await answer('/rooms/x'), /^400 The path parameter/);
  assert.match(await answer('/undone'), /^409/);
  assert.match(await answer('/once', { 'sec-websocket-key': 'short' }), /^400 .*WebSocket-Key/);
  assert.match(await answer('/once'), /^429/);
  assert.match(await answer('/echo', { 'sec-websocket-version': '5' }), /^400 .*Version/);
  assert.match(await answer('/echo', { connection: 'close' }), /^426 .*A proxy must/);
});

test('with FORM login it is a 401, and no page to return to', async (t) => {
  const login = { 'form-login-page': '/form.jsp', 'form-error-page': '/form.jsp' };
  const descriptor = xml({ 'login-config': { 'auth-method': 'FORM', 'form-login-config': login } });
  const files = { 'views/form.eta': '', 'WEB-INF/web.xml': `<web-app>${descriptor}</web-app>` };
  const { get } = await serve(t, { ...options, files, users: { authenticate() {} } });
  assert.equal((await get('/staff')).status, 200);
  const { status, cookie } = await get('/staff', { headers: handshake });
  assert.deepEqual([status, cookie], [401, undefined]);
});

test('a plain GET gets 426', async (t) => {
  const { get } = await serve(t, options);
  const { status, headers, json } = await get('/echo');
  assert.deepEqual([status, headers.upgrade, headers.connection], [426, 'websocket', 'Upgrade']);
  assert.equal(json.detail, 'This address takes only WebSocket connections.');
});

test('another origin is refused before the handler, unless @CrossOrigin names it', async (t) => {
  const { app, get } = await serve(t, options);
  const before = calls;
  for (const origin of ['https://partner.example', 'null']) {
    const { status, json } = await get('/echo', { headers: { ...handshake, origin } });
    assert.equal(status, 403);
    assert.match(json.detail, /^A WebSocket from another origin/);
  }
  assert.equal(calls, before);

  const own = await connect(t, `${app.url}/echo`, { origin: app.url });
  const partner = await connect(t, `${app.url}/partner`, { origin: 'https://partner.example' });
  assert.deepEqual([await own.ask('a'), await partner.ask('b')], ['a', 'b']);
});

test('a timeout does not cut an accepted socket', async (t) => {
  const { app } = await serve(t, options);
  const { ask } = await connect(t, `${app.url}/timed`);
  await sleep(1100);
  assert.equal(await ask('aborted?'), 'false');
});

test('it works through a forward and middleware, which sees the 101', async (t) => {
  const seen = [];
  const middleware = [(ctx, next) => next().then(() => seen.push(ctx.status))];
  const { app } = await serve(t, { ...options, middleware, contextPath: '/app' });
  assert.equal(await (await connect(t, `${app.url}/alias`)).ask('hi'), 'hi');
  assert.deepEqual(seen, [101]);
});

test('it works over TLS', needs('openssl'), async (t) => {
  const { key, cert } = makeCertificate();
  const port = await freePort();
  const { app } = await serve(t, { ...options, tls: { key, cert, port } });
  const origin = `https://127.0.0.1:${port}`;
  const { ask, closed } = await connect(t, `${origin}/echo`, { ca: cert, origin });
  const large = 'ü'.repeat(200_000);
  assert.equal(await ask(large), large);
  await app.close();
  assert.equal(await closed, 1001);
});

test('a request for another upgrade keeps its body', async (t) => {
  const { post } = await serve(t, options);
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c' };
  assert.deepEqual((await post('/body', { headers, json: { a: 1 } })).json, { a: 1 });
});

test('a handshake may follow other requests on its connection, but not overtake them', async (t) => {
  const { app } = await serve(t, options);
  const lines = Object.entries(handshake).map(([name, value]) => `${name}: ${value}\r\n`);
  const head = (path, more = '') => `GET ${path} HTTP/1.1\r\nHost: a\r\n${more}\r\n`;
  async function statusesOf(...writes) {
    const wire = createConnection(Number(new URL(app.url).port), '127.0.0.1');
    let received = '';
    wire.on('data', (chunk) => (received += chunk));
    const statuses = () => [...received.matchAll(/HTTP\/1\.1 (\d+)/g)].map(([, status]) => status);
    for (const [index, text] of writes.entries()) {
      wire.write(text);
      await until(() => statuses().length > (index < writes.length - 1 ? index : 1));
    }
    wire.destroy();
    return statuses();
  }
  const upgrade = head('/echo', lines.join(''));
  assert.deepEqual(await statusesOf(head('/staff', lines.join('')), upgrade), ['401', '101']);
  assert.deepEqual(await statusesOf(head('/slow') + upgrade), ['204', '400']);
});

test('without foyer-mvc/ws, a handshake is a GET like any other', async () => {
  const folder = applicationWith({
    'app/main.js': `import { request } from 'node:http';
      import { bootstrap } from 'foyer-mvc';
      const app = await bootstrap({ port: 0, logger: false, classes: [] });
      const headers = { ...${JSON.stringify(handshake)}, origin: 'https://other.example' };
      request(app.url + '/a.txt', { headers }, (response) => {
        console.log(response.statusCode);
        response.resume().on('end', () => app.close());
      }).end();`,
    'public/a.txt': 'a',
  });
  assert.equal((await runIn(folder, process.execPath, ['app/main.js'])).stdout, '200\n');
});

async function ownServer(t) {
  const app = await createApp({ ...options, logger: false });
  const server = createServer(app.callback()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => app.close().then(() => server.close()));
  return { app, server, url: `http://127.0.0.1:${(server.address() as { port }).port}` };
}

test('callback() accepts sockets, and leaves the server as it was', async (t) => {
  const { app, server, url } = await ownServer(t);
  const { ask, closed } = await connect(t, `${url}/echo`);
  assert.equal(await ask('hi'), 'hi');
  assert.equal(server.listenerCount('upgrade'), 0);
  await app.close();
  assert.equal(await closed, 1001);
});

test("an application's own upgrade listener keeps its requests, and can pass others on", async (t) => {
  const { app, server, url } = await ownServer(t);
  const own = new WebSocketServer({ noServer: true });
  server.on('upgrade', (req, stream, head) => {
    if (req.url === '/own') return own.handleUpgrade(req, stream, head, (ws) => ws.send('own'));
    const res = new ServerResponse(req);
    res.shouldKeepAlive = false;
    res.assignSocket(req.socket.on('error', () => stream.destroy()));
    res.on('finish', () => req.socket.destroySoon());
    void app.callback()(req, res);
  });
  assert.equal(await (await connect(t, `${url}/own`)).next(), 'own');
  assert.equal(await (await connect(t, `${url}/echo`)).ask('hi'), 'hi');
  assert.equal((await send(url, 'GET', '/staff', { headers: handshake })).status, 401);
});

test('testApp shows who gets in', async (t) => {
  const client = await testApp(options);
  t.after(() => client.close());
  const staff = client.as({ id: 'ann', roles: ['staff'] });
  assert.equal((await staff.get('/staff', { headers: handshake })).status, 101);
  assert.equal((await client.get('/staff', { headers: handshake })).status, 401);
  assert.equal((await staff.get('/staff')).status, 426);
});
