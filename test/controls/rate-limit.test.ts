import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { IsEmail } from 'class-validator';
import { forward, Get, Post, RateLimit, RequestMapping, Roles, Validate } from 'foyer-mvc';
import { MemoryCounts } from '#src/controls/rate-limit/memory-counts.js';
import { browser } from '../support/http.js';
import { until } from '../support/process.js';
import { problemsOf, serve } from '../support/serve.js';
import { filesWith, serveWith, statusesOf, warningsIn } from './support.js';

@RequestMapping('/each')
@RateLimit({ to: 2, per: '1h' })
class Each {
  @Get('/a') a() {}
  @Get('/b') b() {}
  @Get('/guarded') @Roles('admin') guarded() {}
}

@RequestMapping()
class Various {
  @Get('/free') free() {}
  @Get('/brief') @RateLimit({ to: 1, per: '300ms' }) brief() {}
  @Get('/mine') @RateLimit({ to: 1, per: '1h', by: 'user' }) mine() {}
  @Get('/one') @RateLimit({ to: 2, per: '1h', name: 'both' }) one() {
    return forward('/other');
  }
  @Get('/other') @RateLimit({ to: 2, per: '60m', name: 'both' }) other() {}

  @Post('/login{/:email}')
  @RateLimit({ to: 2, per: '1h', by: 'field:email' })
  @Validate({ parameter: 'pin', type: 'isInt' })
  async login(ctx) {
    if (ctx.parameter('password') === 'right') await ctx.login({ id: 1, roles: [] });
  }
  @Post('/nested') @RateLimit({ to: 1, per: '1h', by: 'field:user.email' }) nested() {}
}

const classes = [Each, Various];
const from = (address) => ({ headers: { 'x-forwarded-for': address } });

test('a limit answers 429 with Retry-After, and each route counts alone', async (t) => {
  const files = { 'views/errors/429.eta': 'Slow down' };
  const { get } = await serve(t, { classes, files });
  assert.deepEqual(await statusesOf(3, () => get('/each/a')), [204, 204, 429]);
  assert.deepEqual(await statusesOf(3, () => get('/each/b')), [204, 204, 429]);
  assert.deepEqual(await statusesOf(3, () => get('/each/guarded')), [401, 401, 429]);
  const refused = await get('/each/a');
  assert.ok(refused.headers['retry-after'] > 3000 && refused.headers['retry-after'] <= 3600);
  assert.match(refused.json.detail, /^There were too many requests\. Try again in \d+ minutes\.$/);
  assert.equal((await get('/each/a', { headers: browser })).text, 'Slow down');
});

test('a client is admitted again when its window has ended', async (t) => {
  const { get } = await serve(t, { classes });
  await until(async () => (await get('/brief')).headers['retry-after'] === '1');
  await until(async () => (await get('/brief')).status === 204);
});

test('limits with one name share a count, and a forward counts once', async (t) => {
  const { get } = await serve(t, { classes });
  assert.deepEqual(
    await statusesOf(3, (turn) => get(turn === 1 ? '/other' : '/one')),
    [204, 204, 429],
  );
});

test('by user counts each user, and anybody else by address', async (t) => {
  const identify = (ctx) => ctx.query.id && { id: ctx.query.id, roles: [] };
  const { get } = await serve(t, { classes, identify });
  for (const query of ['?id=1', '?id=2', '?id=127.0.0.1', '']) {
    assert.deepEqual(await statusesOf(2, () => get(`/mine${query}`)), [204, 429]);
  }
});

test('an IPv6 client is its /64, and a mapped IPv4 address is itself', async (t) => {
  const { get } = await serve(t, { classes, trustProxy: true });
  for (const spellings of [
    ['2001:db8:0:1::1', '2001:DB8:0000:0001:ffff:1:2:3', '[2001:db8:0:1::9]:4711'],
    ['2001:db8:0:2::1', '2001:db8::2:1:2:3:4', '2001:db8:0:2::'],
    ['192.0.2.1', '::ffff:192.0.2.1', '0:0:0:0:0:FFFF:c000:201'],
    ['::ffff:192.0.2.2', '192.0.2.2:4711', '198.51.100.7, 192.0.2.2'],
    ['unknown', 'unknown', 'unknown'],
  ]) {
    const statuses = await statusesOf(3, (turn) => get('/each/a', from(spellings[turn])));
    assert.deepEqual(statuses, [204, 204, 429], spellings[0]);
  }
});

test('without trustProxy, X-Forwarded-For is ignored with one warning', async (t) => {
  const { get, logs } = await serve(t, { classes });
  assert.deepEqual(
    await statusesOf(3, (turn) => get('/each/a', from(`10.0.0.${turn}`))),
    [204, 204, 429],
  );
  assert.equal(warningsIn(logs).length, 1);
  assert.match(warningsIn(logs)[0].msg, /X-Forwarded-For.*trustProxy/);
});

test('a field counts wherever it is, however it is spelt, and before validation', async (t) => {
  const { post } = await serve(t, { classes });
  const invalid = { form: { email: 'bo@example.org', pin: 'x' } };
  assert.deepEqual(await statusesOf(2, () => post('/login', invalid)), [422, 422]);

  const multipart = {
    headers: { 'content-type': 'multipart/form-data; boundary=b' },
    body: '--b\r\nContent-Disposition: form-data; name="email"\r\n\r\nbo@example.org\r\n--b--\r\n',
  };
  for (const [path, request] of [
    ['/login', { form: { email: '  BO@Example.org\t' } }],
    ['/login', { form: { email: 'ｂｏ@example.org' } }],
    ['/login', { form: 'email=a&email=bo@example.org' }],
    ['/login', { form: 'email[]=bo@example.org' }],
    ['/login', { json: { email: 'bo@example.org' } }],
    ['/login', { json: { email: [['b', 'bo@example.org']] } }],
    ['/login', multipart],
    ['/login?email=c', { form: { email: 'bo@example.org' } }],
    ['/login?email=bo@example.org', { form: { email: 'd' } }],
    ['/login/Bo@example.org', { form: { email: 'e' } }],
  ]) {
    assert.equal((await post(path, request)).status, 429, JSON.stringify([path, request]));
  }
  assert.equal((await post('/login', { form: { email: 'al@example.org' } })).status, 204);
  assert.deepEqual(
    await statusesOf(3, () => post('/login', { form: { email: ' ' } })),
    [204, 204, 429],
  );

  const many = { json: { email: Array.from({ length: 101 }, (_, number) => number) } };
  assert.equal((await post('/login', many)).status, 400);

  assert.equal((await post('/nested', { json: { user: { email: 'a' } } })).status, 204);
  assert.equal((await post('/nested', { form: 'user[email]=A' })).status, 429);
  assert.equal((await post('/nested', { form: 'user[email]=b' })).status, 204);
});

test('a login that succeeds is given back to a limit by field, and wipes no failures', async (t) => {
  const { post } = await serve(t, { classes });
  const passwords = ['wrong', 'right', 'right', 'right', 'wrong', 'right'];
  const attempt = (turn) => post('/login', { form: { email: 'bo', password: passwords[turn] } });
  assert.deepEqual(await statusesOf(6, attempt), [204, 204, 204, 204, 204, 429]);
});

test('a path has one count for all below it, on top of those of its routes', async (t) => {
  const xml = '<path pattern="/*"><rateLimit to="5" per="1h"/></path>';
  const { get } = await serveWith(t, xml, { classes, files: { 'public/a.txt': 'a' } });
  const paths = ['/each/a', '/each/a', '/each/a', '/a.txt', '/nothing', '/free'];
  assert.deepEqual(await statusesOf(6, (turn) => get(paths[turn])), [204, 204, 429, 200, 404, 429]);
});

test('no way of logging in escapes the limit of a path', async (t) => {
  let attempts = 0;
  const users = { authenticate: () => void attempts++ };
  const login = (config) => ({
    'WEB-INF/web.xml': `<web-app><login-config>${config}</login-config></web-app>`,
    'views/pages/in.eta': 'form',
  });
  const limit = (pattern, by = 'ip') =>
    `<path pattern="${pattern}"><rateLimit to="2" per="1h" by="${by}"/></path>`;

  const basic = await serveWith(t, limit('/*'), {
    classes,
    users,
    files: login('<auth-method>BASIC</auth-method>'),
  });
  const headers = { authorization: `Basic ${btoa('bo:guess')}` };
  assert.deepEqual(await statusesOf(3, () => basic.get('/free', { headers })), [204, 204, 429]);
  assert.equal(attempts, 2);

  const files = login(`<auth-method>FORM</auth-method><form-login-config>
    <form-login-page>/in.jsp</form-login-page><form-error-page>/in.jsp</form-error-page>
  </form-login-config>`);
  const form = { j_username: 'bo', j_password: 'guess' };
  for (const xml of [limit('/*'), limit('/j_security_check'), limit('/*', 'field:j_username')]) {
    attempts = 0;
    const { post } = await serveWith(t, xml, { users, files });
    const statuses = await statusesOf(3, (turn) => post(`/${turn}/j_security_check`, { form }));
    assert.deepEqual([statuses, attempts], [[200, 200, 429], 2], xml);
  }
});

test('a ref replaces or removes a limit, and counts outlast a reload', async (t) => {
  const { app, root, get, logs } = await serveWith(t, '', { classes });
  async function reloadWith(inside) {
    writeFileSync(
      join(root, 'foyer.xml'),
      `<foyer><request ref="Each.a">${inside}</request></foyer>`,
    );
    await app.reload();
  }
  assert.deepEqual(await statusesOf(4, () => get('/each/a')), [204, 204, 429, 429]);
  await reloadWith('<rateLimit to="9" per="1h" by="user"/>');
  assert.equal((await get('/each/a')).status, 429);
  await reloadWith('<rateLimit to="3" per="1h"/>');
  assert.deepEqual(await statusesOf(2, () => get('/each/a')), [204, 429]);
  await reloadWith('<rateLimit remove="true"/>');
  assert.equal((await get('/each/a')).status, 204);
  assert.deepEqual(logs.at(-1).changes, [
    'changed route Each.a, controls: rate limit 3 per 1h by ip -> none',
  ]);

  await reloadWith('<rateLimit by="user" remove="true"/>');
  assert.match(warningsIn(logs).at(-1).msg, /"Each.a" has no such control to remove/);
});

test('a flood of clients takes bounded memory, and pushes out no count', () => {
  const counts = new MemoryCounts(3_600_000);
  const flood = (name, size) => {
    let refused = 0;
    for (let number = 0; number < size; number++) {
      if (counts.add(`${name} ${number}`, 3).count > 3) refused++;
    }
    return refused;
  };
  const attack = (account) => [1, 2].map(() => counts.add(account, 3).count);
  assert.deepEqual(attack('early'), [1, 2]);
  assert.equal(flood('first', 100_000), 0);
  assert.deepEqual(attack('late'), [1, 2]);
  assert.equal(flood('second', 100_000), 0);
  assert.deepEqual(
    [attack('early'), attack('late')],
    [
      [3, 4],
      [3, 4],
    ],
  );
});

test('a bad limit stops the start with its place and its fix', async () => {
  @RequestMapping('/wrong')
  class Wrong {
    @Get('/a') @RateLimit({ to: 0, per: 60_000 }) a() {}
    @Get('/b') @RateLimit({ to: 1, per: '1m', by: 'email', nmae: 'x' }) b() {}
    @Get('/c') @RateLimit({ to: 3, per: '1h', name: 'both' }) c() {}
    @Get('/d') @RateLimit(5) d() {}
  }
  const files = filesWith('<request ref="Each"><rateLimit per="1M" by="field:"/></request>');
  const problems = await problemsOf({ classes: [...classes, Wrong], files });
  const said = problems.map(({ place, message }) => `${place} ${message}`).join('\n');
  for (const expected of [
    /Wrong\.a @RateLimit cannot take 0 as to\. Write a whole number from 1/,
    /Wrong\.a @RateLimit cannot take 60000 as per\. Write a duration with its unit/,
    /Wrong\.b @RateLimit cannot take 'email' as by\. .* field:email/,
    /Wrong\.b @RateLimit has no option "nmae"\. Did you mean "name"/,
    /Wrong\.c Limits with one name share a count.* Various\.one has the rate limit 2 per 1h/,
    /Wrong\.d @RateLimit takes an object with to, per, by, name/,
    /foyer\.xml:2:21 <rateLimit> needs the attribute "to"/,
    /foyer\.xml:2:32 The attribute "per" of <rateLimit> cannot be "1M"\. Write a duration/,
    /foyer\.xml:2:41 The attribute "by" of <rateLimit> cannot be "field:"/,
  ]) {
    assert.match(said, expected);
  }
});

test('a limit by a field that the form lacks gets a warning', async (t) => {
  class Credentials {
    @IsEmail() email: string;
  }
  @RequestMapping('/:tenant')
  class Login {
    @Post('/a') @Validate(Credentials) @RateLimit({ to: 5, per: '1m', by: 'field:emial' }) a() {}
    @Post('/b') @Validate(Credentials) @RateLimit({ to: 5, per: '1m', by: 'field:email' }) b() {}
    @Post('/c') @Validate(Credentials) @RateLimit({ to: 5, per: '1m', by: 'field:tenant' }) c() {}
  }
  const xml = '<request ref="Login.b"><rateLimit to="9" per="1h" by="field:username"/></request>';
  const { logs } = await serveWith(t, xml, { classes: [Login] });
  const said = warningsIn(logs)
    .map(({ msg }) => msg)
    .join('\n');
  assert.match(said, /Login\.a has no field "emial" for its rate limit.* Did you mean "email"/);
  assert.match(said, /Login\.b has no field "username".* It has: email, tenant\./);
  assert.equal(said.match(/has no field/g).length, 2);
});
