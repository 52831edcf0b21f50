import assert from 'node:assert/strict';
import { test } from 'node:test';
import { text, view } from 'foyer-mvc';
import { deploy, filter, servlet, xml } from './descriptor.js';

const welcome = (...names) => xml({ 'welcome-file-list': { 'welcome-file': names } });

test('welcome files are tried in order as files and pages, and then as servlets', async (t) => {
  const parts = [
    welcome('start.action', '/home.html'),
    welcome('default.jsp'),
    servlet('start', '/app/start.action'),
    servlet('late', '/both/start.action'),
    filter('html', { 'url-pattern': '*.html' }),
  ];
  const files = {
    'public/both/home.html': 'home',
    'views/pages/both/default.eta': 'second',
    'views/pages/page/default.eta': 'page',
    'public/other/index.html': 'index',
  };
  const site = await deploy(t, parts, { files });
  const both = await site.get('/both/');
  assert.deepEqual([both.text, both.headers['x-mark']], ['home', 'html']);
  assert.equal((await site.get('/page/')).text, 'page');
  assert.equal((await site.get('/app/')).headers['x-echo'], 'start|/app/start.action|');
  assert.equal((await site.get('/other/')).status, 404);
  assert.equal((await site.get('/both?a=1')).headers.location, '/both/?a=1');
});

test('mime-mapping types static files, in any case', async (t) => {
  const type = (extension, name) => xml({ 'mime-mapping': { extension, 'mime-type': name } });
  const parts = [
    type('BOP', 'application/x-bop'),
    type('bop', 'application/x-bop'),
    type('.txt', 'text/plain;charset=ISO-8859-1'),
  ];
  const site = await deploy(t, parts, { files: { 'public/a.Bop': '', 'public/a.txt': '' } });
  assert.equal((await site.get('/a.Bop')).headers['content-type'], 'application/x-bop');
  assert.equal((await site.get('/a.txt')).headers['content-type'], 'text/plain;charset=ISO-8859-1');
});

class Greeting {
  doGet(ctx) {
    if (ctx.query.language) ctx.set('Content-Language', ctx.query.language);
    return view('greeting', { word: ctx.query.word });
  }
  doPost(ctx) {
    return { word: ctx.parameter('word') };
  }
}

function greeting(t, settings) {
  const parts = [xml(settings), servlet('greeting', '/', { 'servlet-class': 'Greeting' })];
  return deploy(t, parts, {
    classes: [Greeting],
    files: { 'views/greeting.eta': '<%= it.word %>' },
  });
}

test('request-character-encoding decodes a form that names no charset', async (t) => {
  const site = await greeting(t, { 'request-character-encoding': 'ISO-8859-1' });
  assert.equal((await site.post('/', { form: 'word=caf%E9' })).json.word, 'café');
  const headers = { 'content-type': 'application/x-www-form-urlencoded; charset=utf-8' };
  assert.equal((await site.post('/', { headers, body: 'word=caf%C3%A9' })).json.word, 'café');
});

test("views are encoded as their language's mapping says, else as response-character-encoding does", async (t) => {
  const site = await greeting(t, {
    'response-character-encoding': 'ISO-8859-1',
    'locale-encoding-mapping-list': {
      'locale-encoding-mapping': [
        { locale: 'ja', encoding: 'Shift_JIS' },
        { locale: 'zh_TW', encoding: 'Big5' },
      ],
    },
  });
  const cases = [
    [{ word: 'é' }, /charset=iso-8859-1/i, 'e9'],
    [{ word: '日', language: 'ja-JP' }, /charset=shift_jis/i, '93fa'],
    [{ word: '日', language: 'zh-TW' }, /charset=big5/i, 'a4e9'],
  ];
  for (const [query, charset, bytes] of cases) {
    const response = await site.get(`/?${new URLSearchParams(query)}`);
    assert.match(response.headers['content-type'], charset);
    assert.equal(response.bytes.toString('hex'), bytes);
  }
});

test('preludes and codas wrap the views that their groups match, in order', async (t) => {
  class Shown {
    doGet(ctx) {
      return ctx.query.plain ? text('plain') : view('inner', { title: 'T' });
    }
  }
  const groups = [
    { 'url-pattern': '*.jsp', 'include-prelude': '/WEB-INF/top.jspf', 'include-coda': '/end.jspf' },
    { 'url-pattern': '/admin/*', 'include-prelude': ['/a.jspf', '/b.jspf'] },
  ];
  const files = {
    'views/top.eta': '[<%= it.title ?? "" %>',
    'views/end.eta': ']',
    'views/a.eta': 'a',
    'views/b.eta': 'b',
    'views/inner.eta': 'inner',
    'views/pages/about.eta': 'about',
    'views/pages/admin/users.eta': 'users',
  };
  const parts = [
    xml({ 'jsp-config': { 'jsp-property-group': groups } }),
    servlet('shown', '/shown', { 'servlet-class': 'Shown' }),
  ];
  const site = await deploy(t, parts, { classes: [Shown], files });
  assert.equal((await site.get('/about')).text, '[about]');
  assert.equal((await site.get('/admin/users.jsp')).text, '[abusers]');
  assert.equal((await site.get('/shown')).text, '[Tinner]');
  assert.equal((await site.get('/shown?plain=1')).text, 'plain');
});

test('a tag library that is a module gives views helpers under the end of its URI', async (t) => {
  const taglib = (uri, location) => ({
    taglib: { 'taglib-uri': uri, 'taglib-location': location },
  });
  const parts = [
    xml({ 'jsp-config': taglib('http://example.com/tags/format', '/WEB-INF/format.mjs') }),
    xml(taglib('words', 'tags/words.mjs')),
  ];
  const files = {
    'WEB-INF/format.mjs': 'export const price = (cents) => (cents / 100).toFixed(2);',
    'WEB-INF/tags/words.mjs': 'export const shout = (word) => `<${word}>`;',
    'views/pages/a.eta': '<%= it.format.price(250) %> <%= it.words.shout("x") %>',
  };
  assert.equal((await (await deploy(t, parts, { files })).get('/a')).text, '2.50 &lt;x&gt;');
});
