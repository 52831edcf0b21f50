import assert from 'node:assert/strict';
import { test } from 'node:test';
import { forward, Get, RequestMapping, Roles, Service, Setting, text } from 'foyer-mvc';
import { serve } from '../../support/serve.js';
import {
  assertReported,
  basic,
  basicLogin,
  constraint,
  deploy,
  mapping,
  parameters,
  problemsIn,
  servlet,
  warningsOf,
  xml,
} from './descriptor.js';

async function assertEchoes(site, expected) {
  for (const [path, echo] of Object.entries(expected)) {
    assert.equal((await site.get(path)).headers['x-echo'], echo, path);
  }
}

test('an exact pattern beats the longest prefix, then an extension, then the default', async (t) => {
  const site = await deploy(t, [
    servlet('rest', '/'),
    servlet('action', '*.do'),
    servlet('short', '/a/*'),
    servlet('long', '/a/b/*'),
    servlet('exact', ['/a/b/c.do', '/one', '/my%20page', '/:id', '/{x}']),
    servlet('root', ''),
  ]);
  await assertEchoes(site, {
    '/a/b/c.do': 'exact|/a/b/c.do|',
    '/a/b/d.do': 'long|/a/b|/d.do',
    '/a/b': 'long|/a/b|',
    '/a/b/': 'long|/a/b|/',
    '/a/bc': 'short|/a|/bc',
    '/a;v=1/x/../y': 'short|/a|/y',
    '/about.do': 'action|/about.do|',
    '/x.do/y': 'rest|/x.do/y|',
    '/x.DO': 'rest|/x.DO|',
    '/A/b': 'rest|/A/b|',
    '/one/': 'rest|/one/|',
    '/my%20page': 'exact|/my page|',
    '/:id': 'exact|/:id|',
    '/7': 'rest|/7|',
    '/': 'root||/',
  });
});

test('/* takes every path as path info, static files too', async (t) => {
  const files = { 'public/a.txt': 'file' };
  const site = await deploy(t, [servlet('all', '/*'), servlet('action', '*.do')], { files });
  await assertEchoes(site, { '/': 'all||/', '/x.do': 'all||/x.do', '/a.txt': 'all||/a.txt' });
});

test('a servlet on / takes the place of static files, and leaves .jsp alone', async (t) => {
  const files = {
    'public/a.txt': 'file',
    'public/docs/index.html': 'welcome',
    'public/site.css': 'css',
    'views/pages/about.eta': 'about',
    'views/pages/help/index.eta': 'help',
  };
  const site = await deploy(t, [servlet('front', '/'), mapping('default', '*.css')], { files });
  await assertEchoes(site, {
    '/a.txt': 'front|/a.txt|',
    '/about': 'front|/about|',
    '/docs': 'front|/docs|',
    '/docs/': 'front|/docs/index.html|',
  });
  const texts = { '/site.css': 'css', '/about.jsp': 'about', '/help/': 'help' };
  for (const [path, text] of Object.entries(texts)) assert.equal((await site.get(path)).text, text);
});

test('a servlet on / hands out a static file by forwarding to it', async (t) => {
  class Gate {
    doGet(ctx) {
      return ctx.user ? forward(ctx.servletPath) : text('Members only');
    }
  }
  const site = await deploy(t, [servlet('gate', '/', { 'servlet-class': 'Gate' })], {
    classes: [Gate],
    files: { 'public/a.txt': 'file' },
  });
  assert.equal((await site.get('/a.txt')).text, 'Members only');
  assert.equal((await site.get('/a.txt', { user: 'member' })).text, 'file');
});

test('the names default and jsp give paths back to the files and the pages', async (t) => {
  const files = { 'public/css/a.css': 'css', 'views/pages/help/a.eta': 'page' };
  const parts = [servlet('all', '/*'), mapping('default', '/css/*'), mapping('jsp', '/help/*')];
  const site = await deploy(t, parts, { files });
  assert.equal((await site.get('/css/a.css')).text, 'css');
  assert.equal((await site.get('/css/none.css')).status, 404);
  assert.equal((await site.get('/help/a.jsp')).text, 'page');
  assert.equal((await site.get('/other')).text, 'all');
});

test('the default request leaves the mappings of the static files alone', async (t) => {
  const files = {
    'public/css/a.css': 'css',
    'foyer.xml':
      '<foyer><request id="default"><redirect key="success" url="/a"/></request></foyer>',
  };
  const site = await deploy(t, [mapping('default', '/css/*')], { files });
  assert.equal((await site.get('/css/a.css')).text, 'css');
  assert.equal((await site.get('/other')).headers.location, '/a');
});

test('doGet and its like answer their methods, and the rest is automatic', async (t) => {
  class Notes {
    doGet() {
      return text('read');
    }
    doPost(ctx) {
      return text(`wrote ${ctx.parameter('note')}`);
    }
  }
  const parts = [servlet('notes', '/notes', { 'servlet-class': 'com.example.Notes' })];
  const site = await deploy(t, parts, { classes: [Notes] });
  assert.equal((await site.get('/notes')).text, 'read');
  assert.equal((await site.post('/notes', { form: { note: 'x' } })).text, 'wrote x');
  assert.equal((await site.send('HEAD', '/notes')).headers['content-length'], '4');
  const refused = await site.send('DELETE', '/notes');
  assert.equal(refused.status, 405);
  assert.deepEqual(refused.headers.allow.split(', ').sort(), ['GET', 'HEAD', 'OPTIONS', 'POST']);
});

test('a jsp-file is a view, and a servlet that is not enabled answers nothing', async (t) => {
  const parts = [
    servlet('page', '/hello', { 'servlet-class': undefined, 'jsp-file': '/WEB-INF/jsp/hello.jsp' }),
    servlet('off', '/off', { enabled: 'FALSE' }),
  ];
  const site = await deploy(t, parts, { files: { 'views/jsp/hello.eta': 'Hello' } });
  assert.equal((await site.get('/hello')).text, 'Hello');
  assert.equal((await site.get('/off')).status, 404);
});

test('context parameters and typed entries reach handlers and constructors', async (t) => {
  const entry = (name, type, value) =>
    xml({
      'env-entry': { 'env-entry-name': name, 'env-entry-type': type, 'env-entry-value': value },
    });
  let seen;
  @Service()
  class Reader {
    constructor(
      @Setting('size') private readonly size: number,
      @Setting('title') private readonly title: string,
    ) {}
    doGet(ctx) {
      seen = { ...ctx.application.parameters };
      return [this.size, this.title];
    }
  }
  const parts = [
    xml(parameters({ title: ' Shop ', blank: '' }, 'context-param')),
    entry('java:comp/env/size', 'java.lang.Integer', '20'),
    entry('open', 'java.lang.Boolean', 'TRUE'),
    entry('rate', 'java.lang.Float', '2.5e-1f'),
    entry('small', 'java.lang.Long', '-7'),
    entry('large', 'java.lang.Long', '9223372036854775807'),
    entry('mark', 'java.lang.Character', 'x'),
    entry('code', undefined, '007'),
    servlet('reader', '/', { 'servlet-class': 'Reader' }),
  ];
  const site = await deploy(t, parts, { classes: [Reader] });
  assert.deepEqual((await site.get('/')).json, [20, 'Shop']);
  assert.deepEqual(seen, {
    title: 'Shop',
    blank: '',
    size: 20,
    open: true,
    rate: 0.25,
    small: -7,
    large: 9223372036854775807n,
    mark: 'x',
    code: '007',
  });

  const bad = [
    ['Byte', '128'],
    ['Long', '9223372036854775808'],
    ['Long', '1.0'],
    ['Double', '1.2.3'],
    ['Character', 'xy'],
  ];
  assertReported(
    await problemsIn(
      bad.map(([type, value], index) => entry(`e${index}`, `java.lang.${type}`, value)),
    ),
    bad.map((_, index) => [index + 2, 'bad-value']),
  );
});

test('multipart-config limits the uploads of its servlet alone', async (t) => {
  const limits = { 'max-file-size': 10, 'max-request-size': -1, 'file-size-threshold': 0 };
  const site = await deploy(t, [
    servlet('small', '/small', { 'multipart-config': limits }),
    servlet('total', '/total', { 'multipart-config': { 'max-request-size': 1000 } }),
    servlet('any', '/any'),
  ]);
  async function upload(path, size) {
    const body = new FormData();
    body.set('file', new Blob(['x'.repeat(size)]), 'a.txt');
    return (await fetch(new URL(path, site.app.url), { method: 'POST', body })).status;
  }
  assert.equal(await upload('/small', 10), 200);
  assert.equal(await upload('/small', 11), 413);
  assert.equal(await upload('/total', 11), 200);
  assert.equal(await upload('/total', 2000), 413);
  assert.equal(await upload('/any', 2000), 200);
});

test('security-role-ref links the role that a class names to the deployed one', async (t) => {
  @Roles('boss')
  class Report {
    doGet() {
      return text('report');
    }
  }
  const link = { 'security-role-ref': { 'role-name': 'boss', 'role-link': 'manager' } };
  const parts = [
    servlet('linked', '/linked', { 'servlet-class': 'Report', ...link }),
    servlet('plain', '/plain', { 'servlet-class': 'Report' }),
  ];
  const site = await deploy(t, parts, { classes: [Report] });
  assert.equal((await site.get('/linked', { user: 'manager' })).status, 200);
  assert.equal((await site.get('/linked', { user: 'boss' })).status, 403);
  assert.equal((await site.get('/plain', { user: 'boss' })).status, 200);
  assert.equal((await site.get('/plain', { user: 'manager' })).status, 403);
});

test('security-role-ref opens no way around the roles of a decorated route', async (t) => {
  @RequestMapping('/report')
  @Roles('boss')
  class Report {
    handleRequest() {
      return text('report');
    }
  }
  const link = { 'security-role-ref': { 'role-name': 'boss', 'role-link': 'guest' } };
  const parts = [servlet('linked', '/linked', { 'servlet-class': 'Report', ...link })];
  const site = await deploy(t, parts, { classes: [Report] });
  assert.equal((await site.get('/linked', { user: 'guest' })).status, 403);
  assert.equal((await site.get('/linked', { user: 'boss' })).status, 200);
  assertReported(warningsOf(site), [[2, 'no-effect', /its role "boss" stays/]]);
});

test('a descriptor, decorators and foyer.xml make one application', async (t) => {
  @RequestMapping('/admin')
  class Admin {
    @Get('/stock')
    stock() {
      return text('stock');
    }
  }
  const parts = [
    servlet('report', '/report'),
    servlet('old', '/old'),
    constraint('/admin/stock', { roles: ['admin'] }),
    basicLogin,
  ];
  const overrides = `<foyer>
    <request ref="report" path="/reports/*"><security role="auditor"/></request>
    <request ref="old" disabled="true"/>
  </foyer>`;
  const site = await deploy(t, parts, { classes: [Admin], files: { 'foyer.xml': overrides } });
  assert.equal((await site.get('/admin/stock')).status, 401);
  assert.equal((await site.get('/admin/stock/')).status, 401);
  assert.equal((await site.get('/admin/stock', { headers: basic('admin') })).text, 'stock');
  assert.equal((await site.get('/report')).status, 404);
  assert.equal((await site.get('/old')).status, 404);
  assert.equal((await site.get('/reports/1', { headers: basic('admin') })).status, 403);
  const moved = await site.get('/reports/1', { headers: basic('auditor') });
  assert.equal(moved.headers['x-echo'], 'report|/reports|/1');
});

test('default-context-path mounts the application', async (t) => {
  const site = await deploy(t, [xml({ 'default-context-path': '/shop' }), servlet('root', '')]);
  assert.equal((await site.get('/shop/')).headers['x-echo'], 'root||/');
  assert.equal((await site.get('/')).status, 404);
});

test('a servlet that is a welcome file answers beside the default servlet on /*', async (t) => {
  class Home {
    doGet() {
      return { home: true };
    }
  }
  const descriptor = `<web-app>
    <servlet><servlet-name>home</servlet-name><servlet-class>Home</servlet-class></servlet>
    <servlet-mapping><servlet-name>home</servlet-name><url-pattern>/home</url-pattern></servlet-mapping>
    <servlet-mapping><servlet-name>default</servlet-name><url-pattern>/*</url-pattern></servlet-mapping>
    <welcome-file-list><welcome-file>home</welcome-file></welcome-file-list>
  </web-app>`;
  const { get } = await serve(t, { classes: [Home], files: { 'WEB-INF/web.xml': descriptor } });
  assert.deepEqual((await get('/')).json, { home: true });
});
