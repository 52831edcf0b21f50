import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Get, RequestMapping, Roles, view } from 'foyer-mvc';
import { problemsOf, serve } from '../support/serve.js';

const hostile = `<a href="x">'&\\\n`;

@RequestMapping()
class Views {
  @Get('/show') show(ctx) {
    ctx.state.theme = 'dark';
    return view(ctx.query.name, { value: hostile, nothing: null });
  }
  @Get('/admin') @Roles('admin') admin() {}
  @Get('/old') old() {}
}

const classes = [Views];

test('the inner extension sets the content type and the escaping', async (t) => {
  const files = {
    'views/a.eta': '<%= it.value %><%= it.nothing %><%= it.missing %><%= 0 %>',
    'views/a.xml.eta': '<%= it.value %>',
    'views/a.json.eta': '{"value": "<%= it.value %>"}',
    'views/a.txt.eta': '<%= it.value %>',
  };
  const { get } = await serve(t, { classes, files });
  const escaped = '&lt;a href=&quot;x&quot;&gt;&#39;&amp;\\\n';
  const rows = [
    ['a', 'text/html', `${escaped}0`],
    ['a.xml', 'application/xml', escaped],
    ['a.json', 'application/json', `{"value": ${JSON.stringify(hostile)}}`],
    ['a.txt', 'text/plain', hostile],
  ];
  for (const [name, type, body] of rows) {
    const { headers, text } = await get(`/show?name=${name}`);
    assert.deepEqual([headers['content-type'], text], [`${type}; charset=utf-8`, body]);
  }
});

test('layouts and partials are found beside the view or from the root', async (t) => {
  const files = {
    'views/layout.eta': '\ufeff[<%= it.title %> <%= it.theme %>\r\n <%~ it.body %>]',
    'views/row.eta': 'root row',
    'views/shop/row.eta': 'row <%= it.n %>',
    'views/shop/list.eta':
      "<% layout('layout', { title: 'T' }) %><%~ include('./row', { n: 1 }) %>, <%~ include('/row.eta') %>",
    'views/computed.eta': '<%~ include(it.theme) %>',
  };
  const { get, logs } = await serve(t, { classes, files });
  assert.equal((await get('/show?name=shop/list')).text, '[T dark row 1, root row]');
  assert.equal((await get('/show?name=computed')).status, 500);
  assert.match(logs.at(-1).err.message, /"computed" uses "dark", which does not exist/);
});

test('every view sees the user, the URLs, and which routes the user may reach', async (t) => {
  const page = `<%~ JSON.stringify([it.user?.id, it.contextPath, it.urls, it.urlFor('Views.old'),
    it.flash, it.errors, it.values, it.messages, it.allows('Views.admin'), it.allows('Views.old')]) %>`;
  const xml =
    '<foyer><message id="hi" value="Hi"/><request ref="Views.old" disabled="true"/></foyer>';
  const files = { 'views/pages/all.eta': page, 'foyer.xml': xml };
  const { get } = await serve(t, { classes, files, contextPath: '/app', urls: { help: '/help' } });
  const common = ['/app', { help: '/app/help' }, '/app/old', {}, {}, {}, { hi: 'Hi' }];
  assert.deepEqual((await get('/app/all', { user: 'admin' })).json, [
    'tester',
    ...common,
    true,
    false,
  ]);
  assert.deepEqual((await get('/app/all')).json, [null, ...common, false, false]);
});

test('only pages are reachable by URL', async (t) => {
  const files = {
    'views/pages/about.eta': 'about',
    'views/pages/help/index.eta': 'help',
    'views/pages/.draft.eta': 'draft',
    'views/secret.eta': 'secret',
  };
  const { get, post } = await serve(t, { files });
  assert.equal((await get('/about')).text, 'about');
  assert.equal((await get('/about.jsp')).text, 'about');
  assert.equal((await post('/about.jsp')).text, 'about');
  assert.equal((await post('/about')).status, 405);
  assert.equal((await get('/help?a=1')).headers.location, '/help/?a=1');
  assert.equal((await get('/help/')).text, 'help');
  const hidden = ['/secret', '/secret.jsp', '/WEB-INF/secret.jsp', '/pages/about', '/about.eta'];
  for (const path of [...hidden, '/About', '/.draft']) {
    assert.equal((await get(path)).status, 404, path);
  }
});

test('a view that throws half-way sends nothing of itself', async (t) => {
  const { get, logs } = await serve(t, {
    files: { 'views/pages/half.eta': 'start <%= it.a.b %>' },
  });
  const { status, text } = await get('/half');
  assert.equal(status, 500);
  assert.doesNotMatch(text, /start/);
  assert.match(logs.at(-1).err.message, /The view "pages\/half" failed/);
});

test('a view that does not compile, or lacks its layout, stops the start', async () => {
  const files = {
    'views/bad.eta': '<% if (it.a) { %>',
    'views/layout.eta': "<% /* include('gone') */ %>",
    'views/page.eta': "\n<% layout('/layuot') %>",
  };
  const problems = await problemsOf({ files });
  assert.deepEqual(
    problems.map(({ code, place }) => [code, place]),
    [
      ['bad-view', 'views/bad.eta'],
      ['unknown-view', 'views/page.eta:2'],
    ],
  );
  assert.match(problems[1].message, /Did you mean "layout"/);
});

test('another engine takes the place of Eta', async (t) => {
  function compile(file) {
    const source = readFileSync(file, 'utf8');
    return async (model) => source.replace(/\{(\w+)\}/g, (_match, name) => model[name]);
  }
  const files = { 'views/a.tpl': '{theme} at {contextPath}', 'views/b.eta': '<% broken' };
  const views = { extension: 'tpl', compile };
  const { get } = await serve(t, { classes, files, views, contextPath: '/app' });
  assert.equal((await get('/app/show?name=a')).text, 'dark at /app');
});
