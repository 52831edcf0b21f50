import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Filter, forward } from 'foyer-mvc';
import { compileTarget } from '#src/extensions/dispatch-rules/target.js';
import { Refusal } from '#src/http/errors.js';
import { propertyRuns } from '../../support/needs.js';
import { serve } from '../../support/serve.js';
import { forwards, redirects, rulesFile, Targets } from './support.js';

const site = (t, rules, { files = {}, ...options } = {}) =>
  serve(t, { classes: [Targets], files: { ...rulesFile(rules), ...files }, ...options });

test('a redirect is 302 after GET and HEAD, and 303 otherwise', async (t) => {
  const { send } = await site(t, redirects('/old', '/new'));
  for (const [method, expected] of Object.entries({ GET: 302, HEAD: 302, POST: 303, PUT: 303 })) {
    const { status, headers } = await send(method, '/old');
    assert.deepEqual([status, headers.location], [expected, '/new']);
  }
});

test('a pattern matches the whole path, less the context path and the query', async (t) => {
  const rules =
    redirects('/old', '#{contextPath}/new?from=#{contextPath}') +
    redirects('/out', '/new') +
    forwards('/a', '/echo/a') +
    forwards('/b', '#{contextPath}/echo/b') +
    '<request pattern="/c"><response path="echo/c" redirect="FALSE"/></request>';
  const { get } = await site(t, rules, { contextPath: '/shop' });
  assert.equal((await get('/shop/old?x=1')).headers.location, '/shop/new?from=/shop');
  assert.equal((await get('/shop/out')).headers.location, '/new');
  assert.equal((await get('/shop/older')).status, 404);
  for (const path of ['/a', '/b', '/c']) assert.equal((await get(`/shop${path}`)).json.rest, path);
});

test('the first rule that matches and does not exclude applies', async (t) => {
  const rules = `<request pattern="/a/.*" exclude=".*\\.css"><response url="/echo/first"/></request>
    ${forwards('/a/.*', '/echo/second')}`;
  const { get } = await site(t, rules);
  assert.equal((await get('/a/page')).json.rest, '/first');
  assert.equal((await get('/a/page.css')).json.rest, '/second');
  assert.equal((await get('/a/line%E2%80%A8break')).json.rest, '/first');
});

test('a forward keeps the query and the body', async (t) => {
  const { post } = await site(t, forwards('/p/(\\d+)', '/echo/p?id=#{1}'));
  const { json } = await post('/p/7?page=2', { form: { field: 'kept' } });
  assert.deepEqual(json, { rest: '/p', query: { id: '7', page: '2' }, field: 'kept' });
});

test('rules apply to forwards, but none twice to one request', async (t) => {
  const rules = forwards('/echo/(.*)', '/echo/again/#{1}') + forwards('/start', '/echo/x');
  const { get } = await site(t, rules);
  for (let round = 0; round < 2; round++) assert.equal((await get('/start')).json.rest, '/again/x');
});

test("a forward meets the target's guards", async (t) => {
  const files = { 'foyer.xml': '<foyer><guard pattern="/echo/secret/*" role="admin"/></foyer>' };
  const { get } = await site(t, forwards('/to(/.*)', '#{1}'), { files });
  for (const path of ['/to/admin', '/to/echo/secret/a']) {
    assert.equal((await get(path)).status, 401);
    assert.equal((await get(path, { user: 'clerk' })).status, 403);
    assert.equal((await get(path, { user: 'admin' })).status, 200);
  }
});

test('a forward reaches views and files', async (t) => {
  const files = { 'views/closed.eta': 'Closed', 'public/a.txt': 'File' };
  const rules = forwards('/v', '/WEB-INF/closed.jsp') + forwards('/f', '/a.txt');
  const { get } = await site(t, rules, { files });
  assert.deepEqual([(await get('/v')).text, (await get('/f')).text], ['Closed', 'File']);
});

test('a group cannot name a view that the rule does not offer', async (t) => {
  const files = {
    'views/secret.eta': 'Secret',
    'views/pages/open.eta': 'Open',
    'views/help/a.eta': 'A',
  };
  const rules =
    forwards('/en/(.*)', '/#{1}') +
    forwards('/(.*)\\.html', '/#{1}.jsp') +
    forwards('/help-(.*)', '/WEB-INF/help/#{1}.jsp');
  const { get } = await site(t, rules, { files });
  for (const path of ['/en/open.jsp', '/open.html']) assert.equal((await get(path)).text, 'Open');
  assert.equal((await get('/help-a')).text, 'A');
  for (const path of ['/en/secret.jsp', '/en/WEB-INF/secret.jsp', '/secret.html', '/help-none']) {
    assert.equal((await get(path)).status, 404, path);
  }
});

test('filters see the refusal of a rule as a response', async (t) => {
  @Filter('/*')
  class Stamp {
    async doFilter(ctx, next) {
      await next();
      ctx.set('X-Saw', String(ctx.status));
    }
  }
  const { get } = await site(t, forwards('/a', '/admin'), { classes: [Targets, Stamp] });
  assert.equal((await get('/a')).headers['x-saw'], '401');
});

test('filters see the refusal of a later filter as a response', async (t) => {
  @Filter('/*')
  class Outer {
    async doFilter(ctx, next) {
      await next();
      ctx.set('X-Saw', String(ctx.status));
    }
  }
  @Filter('/*')
  class Redirecting {
    doFilter() {
      return forward('/admin');
    }
  }
  const { get } = await site(t, '', { classes: [Targets, Outer, Redirecting] });
  assert.equal((await get('/a')).headers['x-saw'], '401');
});

test('a rule covers every spelling of a path, without redirecting in a circle', async (t) => {
  const files = { 'views/pages/about.eta': 'About', 'views/pages/login.eta': 'Log in' };
  const rules = `${redirects('/account', '/closed')}${redirects('/about\\.jsp', '/about')}
    <request pattern="/log.*" exclude="/login\\.jsp"><response url="/echo/x"/></request>`;
  const { get } = await site(t, rules, { files });
  assert.equal((await get('/account/')).headers.location, '/closed');
  assert.equal((await get('/about.jsp')).headers.location, '/about');
  assert.equal((await get('/about')).text, 'About');
  assert.equal((await get('/login')).text, 'Log in');
});

test('groups are data', async (t) => {
  const rules =
    redirects('/local(.*)', '/#{1}') +
    redirects('/bare/(.*)', '#{contextPath}#{1}') +
    redirects('/away(.*)', 'https://example.com#{1}') +
    redirects('/find/(.*)', '/search?q=#{1}&amp;n=1#top') +
    redirects('/tags/(.*)', '/labels/#{1}') +
    redirects('/optional(/a)?', '/x#{1}') +
    forwards('/files(.*)', '/echo/files/#{1}');
  const { get } = await site(t, rules);
  const locations = {
    '/local/evil.test': '/evil.test',
    '/bare/https:evil.test': '/https%3Aevil.test',
    '/away/a/b': 'https://example.com/a/b',
    '/away.evil.test': 'https://example.com/.evil.test',
    '/away@evil.test': 'https://example.com/%40evil.test',
    '/local/a%3Fb=1%23c': '/a%3Fb%3D1%23c',
    '/local/%E6%97%A5%20100%25': '/%E6%97%A5%20100%25',
    '/find/a&n=2/b': '/search?q=a%26n%3D2%2Fb&n=1#top',
    '/tags/a%2Fb': '/labels/a%2Fb',
    '/optional': '/x',
  };
  for (const [path, location] of Object.entries(locations)) {
    assert.equal((await get(path)).headers.location, location, path);
  }
  assert.deepEqual((await get('/files/a%3Fb=1%3Bc')).json, { rest: '/files/a?b=1;c', query: {} });
  assert.equal((await get('/files/%252e%252e/a')).json.rest, '/files/%2e%2e/a');
  assert.equal((await get('/files../account')).status, 400);
});

test('no group leaves the host or the folder, or adds a query', () => {
  const units = [...'/\\.:@?#;&= \t\r\n%a', '..', '%2e', '//', 'https:', '#{1}', '$&', '\ud800'];
  const group = fc.string({ unit: fc.constantFrom(...units), maxLength: 5 });
  const templates = fc.constantFrom(
    ['#{1}#{2}', '/'],
    ['/#{1}/#{2}', '/'],
    ['#{contextPath}#{1}#{2}', '/'],
    ['https://here.test#{1}#{2}', '/'],
    ['/folder/.#{1}/#{2}', '/folder/'],
  );
  const property = fc.property(templates, group, group, ([template, folder], first, second) => {
    let target;
    try {
      target = compileTarget(template)(['', first, second], '');
    } catch (error) {
      return assert.ok(error instanceof Refusal);
    }
    const { origin, pathname, search, hash } = new URL(target, 'https://here.test/');
    assert.deepEqual([origin, search, hash], ['https://here.test', '', '']);
    assert.ok(pathname.startsWith(folder));
    assert.match(target, /^[!-~]*$/);
  });
  fc.assert(property, propertyRuns(2000));
});

test('a path that a backtracking pattern cannot finish is refused', async (t) => {
  const { get, logs } = await site(t, forwards('/(?=a)(a+)+', '/echo/a'));
  assert.match(JSON.stringify(logs), /lookahead.*slow-regex/);
  assert.equal((await get(`/${'a'.repeat(80)}!`)).status, 400);
  assert.equal((await get('/aaa')).json.rest, '/a');
});

test("web.xml's filter mapping says where the rules apply", async (t) => {
  const descriptor = `<web-app>
    <filter><filter-name>vrd</filter-name>
      <filter-class>net.openkoncept.vroom.vrd.VRDFilter</filter-class></filter>
    <filter-mapping><filter-name>vrd</filter-name><url-pattern>/in/*</url-pattern></filter-mapping>
  </web-app>`;
  const files = { 'WEB-INF/web.xml': descriptor };
  const { get } = await site(t, redirects('.*/old', '/new'), { files });
  assert.equal((await get('/in/old')).status, 302);
  assert.equal((await get('/out/old')).status, 404);
});
