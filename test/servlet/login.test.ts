import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openPage } from '../support/chromium.js';
import { browser } from '../support/http.js';
import { needs } from '../support/needs.js';
import {
  assertReported,
  basic,
  basicLogin,
  constraint,
  deploy,
  servlet,
  warningsOf,
  xml,
} from '../config/web-app/descriptor.js';

class Who {
  doGet(ctx) {
    return { id: ctx.user?.id, query: ctx.querystring };
  }
}
const who = servlet('who', '/who/*', { 'servlet-class': 'Who' });
const anyUser = constraint('/*', { roles: ['**'] });

test('BASIC challenges with its realm, and starts no session', async (t) => {
  const login = xml({
    'login-config': { 'auth-method': 'BASIC', 'realm-name': 'The "back"\n  room 日' },
  });
  const site = await deploy(t, [who, anyUser, login], { classes: [Who] });
  const challenge = await site.get('/who', { headers: browser });
  assert.equal(challenge.status, 401);
  assert.equal(
    challenge.headers['www-authenticate'],
    'Basic realm="The \\"back\\" room %E6%97%A5", charset="UTF-8"',
  );
  const admitted = await site.get('/who', { headers: basic('clerk') });
  assert.deepEqual(
    [admitted.json.id, admitted.cookie, challenge.cookie],
    ['clerk', undefined, undefined],
  );
});

test('BASIC takes credentials as clients write them, and refuses all else with 401', async (t) => {
  const users = {
    authenticate: async (id, password) => (password === 'p:ä' ? { id, roles: [] } : null),
  };
  const site = await deploy(t, [who, anyUser, basicLogin], { classes: [Who], users });
  const get = (authorization) => site.get('/who', { headers: { authorization } });
  const encoded = (text, encoding) => Buffer.from(text, encoding).toString('base64');
  assert.equal((await get(`Basic ${encoded('büro:p:ä', 'utf8')}`)).json.id, 'büro');
  assert.equal((await get(`bASIC  ${encoded('büro:p:ä', 'latin1')}`)).json.id, 'büro');
  for (const bad of [
    'Basic',
    'Basic !!!',
    'Bearer abc',
    `Basic ${encoded('a')}`,
    `Basic ${encoded('a:b')}`,
  ]) {
    assert.equal((await get(bad)).status, 401, bad);
  }
});

test('a login without the users option is warned of, and admits nobody', async (t) => {
  const site = await deploy(t, [anyUser, basicLogin], { users: undefined });
  assertReported(warningsOf(site), [[3, 'login-needs-users']]);
  assert.equal((await site.get('/', { headers: basic('clerk') })).status, 401);
});

function formSite(t, options = {}) {
  const pages = { 'form-login-page': '/WEB-INF/login.jsp', 'form-error-page': '/failed.html' };
  const form = `<form method="post" action="j_security_check">
    <input name="j_username"><input name="j_password" type="password"><button>Log in</button>
  </form>`;
  const parts = [
    who,
    constraint('/*', { roles: ['clerk'] }),
    xml({ 'login-config': { 'auth-method': 'FORM', 'form-login-config': pages } }),
  ];
  const files = {
    'views/login.eta': `<h1>Log in</h1>${form}`,
    'public/failed.html': `<h1>Try again</h1>${form}`,
  };
  return deploy(t, parts, { classes: [Who], files, ...options });
}

const credentials = { j_username: 'clerk', j_password: 'secret' };

test('FORM shows the login page, renews the session and returns to the URL asked for', async (t) => {
  const site = await formSite(t);
  const asked = await site.get('/who/a?x=1', { headers: browser });
  assert.match(asked.text, /<h1>Log in/);
  const before = { headers: { ...browser, cookie: asked.cookie } };
  const login = await site.post('/who/j_security_check', { ...before, form: credentials });
  assert.deepEqual([login.status, login.headers.location], [303, '/who/a?x=1']);
  assert.notEqual(login.cookie, asked.cookie);
  assert.equal((await site.get('/who', { headers: { cookie: login.cookie } })).json.id, 'clerk');
  assert.match((await site.get('/who', before)).text, /<h1>Log in/);
});

test('FORM returns neither to what the login page loads nor to j_security_check', async (t) => {
  const site = await formSite(t);
  const { cookie } = await site.get('/who/a', { headers: browser });
  const referer = new URL('/who/a', site.app.url).href;
  await site.get('/favicon.ico', { headers: { cookie, referer, accept: 'image/*,*/*' } });
  await site.get('/who/j_security_check', { headers: { ...browser, cookie } });
  const login = await site.post('/j_security_check', { headers: { cookie }, form: credentials });
  assert.equal(login.headers.location, '/who/a');
});

test('FORM shows the error page for anything but the right password', async (t) => {
  const site = await formSite(t);
  for (const form of [
    { ...credentials, j_password: 'wrong' },
    { j_username: 'clerk' },
    'j_username[a]=1&j_password=secret',
    '',
  ]) {
    const response = await site.post('/j_security_check', { headers: browser, form });
    assert.match(response.text, /<h1>Try again/);
    assert.equal(response.cookie, undefined);
  }
});

test('FORM logs nobody in by GET or from another site, and a wrong role gets 403', async (t) => {
  const site = await formSite(t);
  const byGet = await site.get(`/j_security_check?${new URLSearchParams(credentials)}`);
  const afterGet = await site.get('/who', { headers: { ...browser, cookie: byGet.cookie ?? '' } });
  assert.match(afterGet.text, /<h1>Log in/);
  const headers = { 'sec-fetch-site': 'cross-site' };
  assert.equal((await site.post('/j_security_check', { headers, form: credentials })).status, 403);
  const other = await site.post('/j_security_check', {
    form: { ...credentials, j_username: 'other' },
  });
  assert.equal(other.headers.location, '/');
  assert.equal(
    (await site.get('/who', { headers: { ...browser, cookie: other.cookie } })).status,
    403,
  );
});

test('FORM login in Chromium returns to the page first asked for', needs('chromium'), async (t) => {
  const site = await formSite(t, { contextPath: '/shop' });
  const page = await openPage(t);
  async function submit(password) {
    await page.fill('[name=j_username]', 'clerk');
    await page.fill('[name=j_password]', password);
    await page.click('button');
  }
  const wanted = new URL('/shop/who/orders?page=2', site.app.url).href;
  await page.goto(wanted);
  await submit('wrong');
  await page.getByText('Try again').waitFor();
  await submit('secret');
  await page.waitForURL(wanted);
  assert.deepEqual(JSON.parse(await page.textContent('pre')), { id: 'clerk', query: 'page=2' });
});
