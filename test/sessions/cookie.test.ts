import assert from 'node:assert/strict';
import { test } from 'node:test';
import { json, redirect } from 'foyer-mvc';
import { problemsOf } from '../support/serve.js';
import { logIn, set, stage } from './stage.js';

const attributesOf = (response) => response.headers['set-cookie'][0].replace(/=[\w-]{32};/, '=ID;');
const forwarded = { headers: { 'x-forwarded-proto': 'https' } };
const webXml = (sessionConfig) => ({
  'WEB-INF/web.xml': `<web-app><session-config>${sessionConfig}</session-config></web-app>`,
});

test('the cookie is HttpOnly and Lax, on the context path', async (t) => {
  const { visitor } = await stage(t, { contextPath: '/shop' });
  const response = await visitor().run(set({ a: 1 }));
  assert.equal(attributesOf(response), 'foyer.sid=ID; Path=/shop; HttpOnly; SameSite=Lax');
});

test('the cookie is Secure behind a proxy that ended TLS, if that is trusted', async (t) => {
  const trusting = await stage(t, { trustProxy: true });
  assert.match(attributesOf(await trusting.visitor().run(logIn, forwarded)), /; Secure/);
  assert.doesNotMatch(attributesOf(await trusting.visitor().run(logIn)), /Secure/);
  const direct = await stage(t);
  assert.doesNotMatch(attributesOf(await direct.visitor().run(logIn, forwarded)), /Secure/);
});

test('options set the cookie, and web.xml overrides them one by one', async (t) => {
  const cookie = { name: 'a', path: '/p', domain: 'shop.test', sameSite: 'strict', maxAge: 60 };
  const { visitor } = await stage(t, {
    sessions: { cookie: { ...cookie, httpOnly: false } },
    files: webXml('<cookie-config><name>b</name><secure>true</secure></cookie-config>'),
  });
  const client = visitor();
  assert.equal(
    attributesOf(await client.run(set({ a: 1 }))),
    'b=ID; Path=/p; Domain=shop.test; Max-Age=60; Secure; SameSite=Strict',
  );
  assert.deepEqual(await client.read(), { a: 1 });
});

test('mistakes in the options are reported together', async () => {
  const cookie = { name: 'a b', path: 'x;y', domain: 'http://a', sameSite: 'loose', maxAge: 0.5 };
  const problems = await problemsOf({ sessions: { cookie, timeoutMinutes: NaN, store: 'redis' } });
  const messages = problems.map(({ message }) => message).join('\n');
  for (const word of ['"a b"', 'path', 'domain', 'sameSite', 'maxAge', 'timeoutMinutes', 'lacks']) {
    assert.ok(messages.includes(word), word);
  }
});

test('a mistyped option is not ignored', async () => {
  const problems = await problemsOf({ sessions: { ttl: 5, cookie: { samesite: 'strict' } } });
  assert.deepEqual(
    problems.map(({ message }) => message),
    [
      'It has no option "ttl". It takes store, timeoutMinutes, cookie.',
      'It has no option "samesite". Did you mean "sameSite"?',
    ],
  );
});

test('a cookie that browsers would drop gets a warning', async (t) => {
  const cases = [
    [{ sameSite: 'none' }, /sameSite "none"/],
    [{ name: '__Host-sid' }, /"__Host-".*secure/],
    [{ name: '__secure-sid' }, /"__secure-".*secure/],
    [{ name: '__Host-sid', secure: true, domain: 'shop.test' }, /no domain/],
    [{ name: '__Host-sid', secure: true }, /path other than/, '/shop'],
    [{ maxAge: 0 }, /maxAge is 0/],
    [{ name: '__Host-sid', secure: true, sameSite: 'none', path: '/' }, /^$/, '/shop'],
    [{}, /^$/],
  ];
  for (const [cookie, expected, contextPath] of cases) {
    const { logs } = await stage(t, { sessions: { cookie }, contextPath });
    const warnings = logs.filter(({ code }) => code === 'cookie-dropped');
    assert.match(warnings.map(({ msg }) => msg).join(), expected);
  }
});

test('other cookies are left alone, both ways', async (t) => {
  const { visitor } = await stage(t);
  const { cookie } = await visitor().run((ctx) => {
    ctx.cookies.set('theme', 'dark');
    ctx.session.a = 1;
  });
  assert.match(cookie, /^theme=dark; foyer\.sid=[\w-]{32}$/);
  const decoys = `my.foyer.sid=${'x'.repeat(32)};foyer.sid2=${'x'.repeat(32)}; foyer.sid=junk; ;`;
  assert.deepEqual(await visitor(decoys + cookie).read(), { a: 1 });
});

test('a response that sets the cookie is kept from shared caches', async (t) => {
  const client = (await stage(t)).visitor();
  const headers = { 'Cache-Control': 'public, max-age=60, s-maxage=600' };
  const cacheable = (ctx) => json((ctx.session.a = 1), { headers });
  assert.equal((await client.run(cacheable)).headers['cache-control'], 'private, max-age=60');
  assert.equal((await client.run(cacheable)).headers['cache-control'], headers['Cache-Control']);
});

test('a login holds even if a value of the same request cannot be saved', async (t) => {
  const client = (await stage(t)).visitor();
  const response = await client.run(async (ctx) => {
    await logIn(ctx);
    ctx.session.seen = new Set();
  });
  assert.equal(response.status, 500);
  assert.equal(await client.read((ctx) => ctx.user.id), 'buyer');
});

test('an id in the URL is ignored by default', async (t) => {
  const { visitor, get, pathOf } = await stage(t);
  const id = (await visitor().run(set({ a: 1 }))).cookie.split('=')[1];
  const response = await get(`${pathOf((ctx) => ctx.session)};jsessionid=${id}`);
  assert.deepEqual(response.json.result, {});
});

test('urlRewriting carries the id for a client that returns no cookie', async (t) => {
  const { visitor, get, pathOf } = await stage(t, {
    files: { 'foyer.xml': '<foyer urlRewriting="true"><url id="next" url="/run/0?x=1"/></foyer>' },
  });
  pathOf((ctx) => ctx.session);
  assert.equal(await visitor().read((ctx) => ctx.urlFor('next')), '/run/0?x=1');

  const client = visitor();
  const { headers } = await client.run((ctx) => {
    ctx.session.a = 1;
    return redirect(ctx.urlFor('next'));
  });
  assert.equal(headers.location, `/run/0;jsessionid=${client.cookie.split('=')[1]}?x=1`);
  const followed = await get(headers.location);
  assert.deepEqual([followed.json.result, followed.cookie], [{ a: 1 }, undefined]);
  assert.equal(await client.read((ctx) => ctx.urlFor('next')), '/run/0?x=1');
});

test('tracking by URL alone neither sets nor reads a cookie', async (t) => {
  const { visitor, get, pathOf } = await stage(t, {
    files: webXml('<tracking-mode>URL</tracking-mode>'),
    urls: { next: '/run/0' },
  });
  pathOf((ctx) => ctx.session);
  const client = visitor();
  const url = await client.read((ctx) => {
    ctx.session.a = 1;
    return ctx.urlFor('next');
  });
  assert.equal(client.cookie, undefined);
  assert.deepEqual((await get(url)).json.result, { a: 1 });
  assert.deepEqual(await visitor(`foyer.sid=${url.split('=')[1]}`).read(), {});
});

test('a session cannot begin once its cookie can no longer be sent, and the log says so', async (t) => {
  const { visitor, logs } = await stage(t);
  const late = visitor().run((ctx) => {
    ctx.flushHeaders();
    ctx.session.a = 1;
  });
  await assert.rejects(late);
  assert.match(JSON.stringify(logs), /cannot begin after the headers were sent/);
});
