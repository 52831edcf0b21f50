import assert from 'node:assert/strict';
import { test } from 'node:test';
import { writeFiles } from '../support/folders.js';
import { serve } from '../support/serve.js';
import { withModel } from './support.js';

const forEver = 'max-age=31536000, immutable';

async function siteWith(t, files, xml = '<foyer/>') {
  const page = `${withModel}<%~ it.asset(it.parameter('name')) %>`;
  const site = await serve(t, {
    files: { 'views/pages/url.eta': page, 'foyer.xml': xml, ...files },
  });
  const urlOf = async (name, prefix = '') =>
    (await site.get(`${prefix}/url?name=${encodeURIComponent(name)}`)).text;
  const cachingOf = async (url, options = {}) =>
    (await site.get(url, options)).headers['cache-control'];
  return { ...site, urlOf, cachingOf };
}

for (const [size, padding] of [
  ['small', ''],
  ['large', ' '.repeat(600_000)],
]) {
  test(`a ${size} file is immutable only at the URL of its present content`, async (t) => {
    const site = await siteWith(t, { 'public/site.css': `${padding}a{}` });
    const first = await site.urlOf('/site.css');
    assert.match(first, /^\/site\.css\?v=[\da-f]{12}$/);
    assert.equal(await site.cachingOf(first), forEver);
    assert.equal(await site.cachingOf('/site.css'), 'no-cache');
    assert.equal(await site.cachingOf('/site.css?v=0123456789ab'), 'no-cache');

    writeFiles(site.root, { 'public/site.css': `${padding}b{}` });
    assert.equal(await site.cachingOf(first), 'no-cache');
    const second = await site.urlOf('/site.css');
    assert.notEqual(second, first);
    assert.equal(await site.cachingOf(second), forEver);
  });

  test(`an instance that has shown no page yet knows the URL of a ${size} file`, async (t) => {
    const files = {
      'public/site.css': `${padding}a{}`,
      'views/layout.eta': `${withModel}<%= it.asset('./site.css') %>`,
    };
    const [one, other] = [await siteWith(t, files), await siteWith(t, files)];
    assert.equal(await other.cachingOf(await one.urlOf('site.css')), forEver);
  });
}

test('the URL has the context path, is encoded, and keeps a query and a fragment', async (t) => {
  const xml = '<foyer contextPath="/shop"/>';
  const site = await siteWith(t, { 'public/my icons/ü.svg': '<svg/>' }, xml);
  const url = await site.urlOf('/my icons/ü.svg?dark#cart', '/shop');
  assert.match(url, /^\/shop\/my%20icons\/%C3%BC\.svg\?v=[\da-f]{12}&dark#cart$/);
  assert.equal(await site.cachingOf(url.split('#')[0]), forEver);
});

test('behind a guard the file is private too', async (t) => {
  const xml = '<foyer><guard pattern="/staff/*" role="staff"/></foyer>';
  const site = await siteWith(t, { 'public/staff/app.js': '1' }, xml);
  const url = await site.urlOf('/staff/app.js');
  assert.equal(await site.cachingOf(url, { user: 'staff' }), `private, ${forEver}`);
  const refusal = await site.get(url);
  assert.equal(refusal.status, 401);
  assert.doesNotMatch(refusal.headers['cache-control'] ?? '', /immutable/);
});

test('a name that is not served gets no hash, and never leads to another host', async (t) => {
  const site = await siteWith(t, { 'public/.env': 'a', 'public/css/a.css': 'a' });
  for (const name of ['/.env', '/css/../../foyer.xml', '/css', '/missing.css']) {
    assert.doesNotMatch(await site.urlOf(name), /\?v=/, name);
  }
  assert.equal(await site.urlOf('//example.org/a.css'), '/example.org/a.css');
});

test('start-up names the line that asks for a missing file', async (t) => {
  const site = await serve(t, {
    files: {
      'public/site.css': '',
      'views/a.eta': `${withModel}\n<%= it.asset('/site.css') %>\n<%= it.asset("/sight.css") %>\n<% // it.asset('/old.css') %>`,
    },
  });
  const warnings = site.logs.filter(({ level }) => level === 40).map(({ msg }) => msg);
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /views\/a\.eta:3.*no static file "\/sight\.css"/);
});
