import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Get, RequestMapping, view, type Context } from 'foyer-mvc';
import { socket } from 'foyer-mvc/ws';
import { filesWith } from '../controls/support.js';
import { makeCertificate } from '../support/certificate.js';
import { openPage } from '../support/chromium.js';
import { repository } from '../support/folders.js';
import { needs } from '../support/needs.js';
import { startNginx } from '../support/nginx.js';
import { freePort, until } from '../support/process.js';
import { serve } from '../support/serve.js';

@RequestMapping()
class Chat {
  @Get('/login') async login(ctx: Context) {
    await ctx.login({ id: 'ann', roles: ['member'] });
    return view('chat');
  }
  @Get('/') page() {
    return view('chat');
  }
  @Get('/chat') join() {
    return socket((ws, ctx) => {
      ws.send(`Hello, ${ctx.user.id}, over ${ctx.protocol}`);
      ws.on('message', (data) => ws.send(`${ctx.user.id}: ${data}`));
    });
  }
}

function blocksOf(page, language) {
  const text = readFileSync(join(repository, 'docs', page), 'utf8');
  return [...text.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, it]) => it);
}

/** The manual's nginx and the manual's view, before a route that XML has moved and guarded. */
async function deploy(t) {
  const xml = '<request ref="Chat.join" path="/live/talk"><security role="member"/></request>';
  const files = filesWith(xml, { 'views/chat.eta': blocksOf('websockets.md', 'eta')[0] });
  const { app } = await serve(t, {
    classes: [Chat],
    files,
    trustProxy: true,
    limits: { body: 99 },
  });
  const { certFile, keyFile } = makeCertificate();
  const [plain, secure] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const [map, headers] = blocksOf('websockets.md', 'nginx');
  const site = blocksOf('deployment.md', 'nginx')[0]
    .replace(/127\.0\.0\.1:300\d/g, new URL(app.url).host)
    .replace('listen 80;', `listen ${plain};`)
    .replace('listen 443 ', `listen ${secure} `)
    .replace('/etc/ssl/shop/cert.pem', certFile)
    .replace('/etc/ssl/shop/key.pem', keyFile)
    .replace('proxy_set_header Connection "";', () => headers);
  await startNginx(t, map + site);
  return { app, plain: `http://${plain}`, secure: `https://${secure}` };
}

test('Chromium chats through nginx', needs('chromium', 'nginx', 'openssl'), async (t) => {
  const { app, plain, secure } = await deploy(t);
  const page = await openPage(t, { ignoreHTTPSErrors: true });
  const shows = (text) => until(async () => (await page.textContent('#chat')) === text);
  const closeCodeAfter = (script) =>
    page.evaluate(`new Promise((resolve) => { ${script}.onclose = (e) => resolve(e.code); })`);

  await t.test('a stranger is refused', async () => {
    await page.goto(plain);
    assert.equal(await closeCodeAfter('new WebSocket(ws.url)'), 1006);
  });

  await t.test('a member gets in with the session, over HTTP and HTTPS', async () => {
    for (const origin of [plain, secure]) {
      await page.goto(`${origin}/login`);
      await shows(`Hello, ann, over ${origin.split(':')[0]}`);
      assert.equal(await page.evaluate('ws.url'), `${origin.replace('http', 'ws')}/live/talk`);
      await page.evaluate('ws.send("Grüße")');
      await shows('ann: Grüße');
    }
  });

  await t.test('a reload keeps the socket, and an oversized message closes it', async () => {
    await app.reload();
    await page.evaluate('ws.send("again")');
    await shows('ann: again');
    assert.equal(await closeCodeAfter('ws.send("x".repeat(100)); ws'), 1009);
  });

  await t.test('a page of another origin is refused, although it sends the cookie', async () => {
    await page.goto(app.url);
    await shows('Hello, ann, over http');
    const foreign = `new WebSocket("${plain.replace('http', 'ws')}/live/talk")`;
    assert.equal(await closeCodeAfter(foreign), 1006);
  });

  await t.test('shutdown closes with 1001', async () => {
    await page.goto(secure);
    await shows('Hello, ann, over https');
    await page.evaluate('void (window.code = new Promise((r) => (ws.onclose = (e) => r(e.code))))');
    await app.close();
    assert.equal(await page.evaluate('code'), 1001);
  });
});
