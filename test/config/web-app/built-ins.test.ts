import assert from 'node:assert/strict';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import { needsDialect, pagesDialect, rulesDialect } from '../../support/extensions.js';
import { postUrlsOf } from '../../support/pages.js';
import { projectWith } from '../../support/folders.js';
import {
  assertReported,
  constraint,
  deploy,
  filter,
  parameters,
  problemsIn,
  servlet,
  warningsOf,
} from './descriptor.js';

const requestServlet = (patterns, values = {}) =>
  servlet('ejw', patterns, { 'servlet-class': 'ejw.RequestServlet', ...parameters(values) });
const vroomController = (patterns, values = {}) =>
  servlet('vroom', patterns, {
    'servlet-class': 'net.openkoncept.vroom.VroomController',
    ...parameters(values),
  });
const builtInFilter = (type, targets, values = {}) =>
  filter(type, targets, { 'filter-class': `net.openkoncept.vroom.${type}`, ...parameters(values) });

const controller = '<ejw><request id="list.ejw" handlerClass="Orders"/></ejw>';
class Orders {
  handleRequest() {
    return { orders: [] };
  }
}

test('RequestServlet confines the routes of controller.xml to its mappings', async (t) => {
  const parts = [
    requestServlet('/app/*'),
    servlet('other', '/other'),
    filter('named', { 'servlet-name': 'ejw' }),
  ];
  const site = await deploy(t, parts, {
    classes: [Orders],
    files: { 'WEB-INF/controller.xml': controller },
  });
  const inside = await site.get('/app/a/list.ejw');
  assert.deepEqual([inside.json, inside.headers['x-mark']], [{ orders: [] }, 'named']);
  assert.equal((await site.get('/list.ejw')).status, 404);
  const other = await site.get('/other');
  assert.deepEqual([other.text, other.headers['x-mark']], ['other', undefined]);
});

test('RequestServlet takes its file and the root attributes as parameters', async (t) => {
  const values = { configFile: '/WEB-INF/routes.xml', validateXml: true, contextPath: '/shop' };
  const files = { 'WEB-INF/routes.xml': controller };
  const site = await deploy(t, [requestServlet('*.ejw', values)], { classes: [Orders], files });
  assert.equal((await site.get('/shop/list.ejw')).status, 200);
  assertReported(warningsOf(site), []);
});

test('RequestServlet with a classPrefix needs no file', async (t) => {
  const root = projectWith({
    'WEB-INF/web.xml': `<web-app>${requestServlet('/orders/*', { classPrefix: 'web' })}${servlet('other', '/other')}</web-app>`,
    'src/web/handlers.js': `import { RequestHandler } from 'foyer-mvc';
      export class Orders extends RequestHandler { handleRequest() { return { orders: [] }; } }
      export class People extends Orders {}`,
  });
  const site = await deploy(t, [], { root, scan: [join(root, 'src')] });
  assert.deepEqual((await site.get('/orders')).json, { orders: [] });
  assert.equal((await site.get('/people')).status, 404);
  assert.equal((await site.get('/other')).text, 'other');
});

test('VRDFilter confines dispatch rules to its mappings', needsDialect(rulesDialect), async (t) => {
  const rules =
    '<vrd-config><request pattern=".*/old"><response url="/new" redirect="true"/></request></vrd-config>';
  const parts = [
    servlet('b', '/b/*'),
    builtInFilter('vrd.VRDFilter', { 'url-pattern': '/a/*', 'servlet-name': 'b' }),
  ];
  const site = await deploy(t, parts, { files: { 'WEB-INF/vrd-config.xml': rules } });
  assert.equal((await site.get('/a/old')).headers.location, '/new');
  assert.equal((await site.get('/b/old')).headers.location, '/new');
  assert.equal((await site.get('/c/old')).status, 404);
});

class Basket {
  add() {}
}
const pageFiles = {
  'WEB-INF/pages.xml': `<vroom-config><webpage uri=".*" bean-class="Basket">
    <meta name="robots" content="none"/>
    <element id="add"><event type="onclick" method="add"/></element>
  </webpage></vroom-config>`,
  'public/a.html': '<html><head></head></html>',
  'public/a.htm': '<html><head></head></html>',
};
const vroomFilter = builtInFilter(
  'VroomFilter',
  { 'url-pattern': '*.html' },
  { 'config-file': '/WEB-INF/pages.xml' },
);

test(
  'VroomFilter says which pages, and VroomController where their events go',
  needsDialect(pagesDialect),
  async (t) => {
    const parts = [
      vroomFilter,
      vroomController('/events'),
      filter('named', { 'servlet-name': 'vroom' }),
    ];
    const site = await deploy(t, parts, { classes: [Basket], files: pageFiles });
    assert.match((await site.get('/a.html')).text, /name="robots".*\/events\/client\.js/s);
    assert.equal((await site.get('/a.htm')).text, pageFiles['public/a.htm']);
    assert.equal((await site.post('/events')).headers['x-mark'], 'named');
    assert.equal((await site.post('/vroom')).status, 404);
  },
);

test(
  'VroomController limits the uploads of forms, and says where they are kept',
  needsDialect(pagesDialect),
  async (t) => {
    let path;
    class Letters {
      letter;
      send() {
        path = this.letter.path;
      }
    }
    const form =
      '<form id="f" bean-class="Letters" scope="request" method="send"><element id="letter"/></form>';
    const files = {
      ...pageFiles,
      'WEB-INF/pages.xml': `<vroom-config><webpage uri=".*">${form}</webpage></vroom-config>`,
    };
    const values = { 'upload-file-size-threshold': 10, 'upload-file-temp-folder': '/WEB-INF/temp' };
    const site = await deploy(t, [vroomFilter, vroomController('/vroom', values)], {
      classes: [Letters],
      files,
    });
    const [url] = await postUrlsOf(site, '/a.html');
    function upload(size) {
      const body = new FormData();
      body.set('letter', new Blob(['x'.repeat(size)]), 'a.txt');
      return fetch(new URL(url, site.app.url), { method: 'POST', body });
    }
    assert.equal((await upload(10)).status, 200);
    assert.match(relative(site.root, path), /^WEB-INF.temp./);
    assert.equal((await upload(11)).status, 413);
  },
);

test('a constraint guards page events', needsDialect(pagesDialect), async (t) => {
  const parts = [
    vroomFilter,
    vroomController('/events/*'),
    constraint('/events/*', { roles: ['clerk'] }),
  ];
  const site = await deploy(t, parts, { classes: [Basket], files: pageFiles });
  assert.equal((await site.post('/events')).status, 401);
});

test('mistakes in built-in classes are reported', needsDialect(pagesDialect), async (t) => {
  const parts = [
    requestServlet('*.ejw'),
    vroomController('*.vroom'),
    builtInFilter('VroomFilter', { 'url-pattern': '/*' }, { 'config-file': '../pages.xml' }),
  ];
  assertReported(await problemsIn(parts), [
    [2, 'unreadable-file', /controller\.xml/],
    [3, 'bad-value', /one path/],
    [4, 'unreadable-file', /not below/],
  ]);
  const site = await deploy(
    t,
    [vroomController(undefined), requestServlet('*.ejw', { configfile: 'x' })],
    {
      files: { 'WEB-INF/controller.xml': '<foyer/>' },
    },
  );
  assertReported(warningsOf(site), [
    [2, 'no-effect', /mapped to no path/],
    [3, 'no-effect', /Did you mean "configFile"/],
  ]);
});

for (const [pattern, answers] of Object.entries({
  '/app/*': { '/app/list': 'list', '/app/files/a': 'files', '/app/?action=go': 'go', '/list': 404 },
  '*.do': { '/list.do': 'list', '/files/a.do': 'files', '/a.do?action=go': 'go', '/files/a': 404 },
  '/front': { '/front?action=go': 'go', '/?action=go': 404, '/list': 404 },
})) {
  test(`paths, prefixes and actions are placed within the mapping ${pattern}`, async (t) => {
    class Named {
      handleRequest(ctx) {
        return { id: ctx.route.id };
      }
    }
    const controller = `<ejw>
      <request id="list" path="/list" handlerClass="Named"/>
      <request id="files" match="/files/*" handlerClass="Named"/>
      <request id="go" action="go" handlerClass="Named"/>
    </ejw>`;
    const parts = [servlet('front', pattern, { 'servlet-class': 'ejw.RequestServlet' })];
    const files = { 'WEB-INF/controller.xml': controller };
    const site = await deploy(t, parts, { classes: [Named], files });
    for (const [path, expected] of Object.entries(answers)) {
      const { json } = await site.get(path);
      assert.equal(json.id ?? json.status, expected, path);
    }
  });
}
