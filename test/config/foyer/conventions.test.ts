import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { projectWith } from '../../support/folders.js';
import { assertProblem, serveXml } from '../support.js';

const handler = (name, base, body = '') => `import { ${base} } from 'foyer-mvc';
  export class ${name} extends ${base} { ${body} }`;
const method = (name, by) => `${name}(ctx, args) { return { by: '${by}', args }; }`;
const simple = (name, by = name) => handler(name, 'RequestHandler', method('handleRequest', by));

const root = projectWith({
  'src/web/orders.js': handler(
    'Orders',
    'RequestHandler',
    `static actions = ['list']; ${method('handleRequest', 'Orders')}
     ${method('list', 'list')} ${method('purge', 'purge')}`,
  ),
  'src/web/notes.js': handler(
    'Notes',
    'RestfulHandler',
    ['get', 'post', 'put', 'patch'].map((name) => method(name, name)).join(' '),
  ),
  'src/web/default.js': simple('Default'),
  'src/web/plain.js': `export class Plain { ${method('handleRequest', 'Plain')} }`,
  'src/web/users.js': simple('Users', 'web'),
  'src/admin/users.js': simple('Users', 'admin'),
  'src/admin/audit.js': simple('Audit'),
});
const scan = [join(root, 'src')];
const start = (t, xml) => serveXml(t, xml, { scan });
const conventions = (t, body = '') => start(t, `<foyer classPrefix="web">${body}</foyer>`);
const by = async (site, path) => (await site.get(path)).json.by;

test('without classPrefix there are no conventions', async (t) => {
  assert.equal((await (await start(t, '<foyer/>')).get('/orders')).status, 404);
});

test('a path or an action names a class and its listed methods', async (t) => {
  const site = await conventions(t);
  assert.equal(await by(site, '/orders'), 'Orders');
  assert.equal(await by(site, '/?action=Orders'), 'Orders');
  assert.equal(await by(site, '/orders/list'), 'list');
  assert.equal(await by(site, '/users'), 'web');
  assert.match(JSON.stringify(site.app.routes()), /\/orders\/list/);
});

test('nothing else is reachable, and Default catches it', async (t) => {
  const site = await conventions(t);
  for (const path of ['/orders/purge', '/orders/constructor', '/plain', '/audit', '/a/b/c']) {
    assert.equal(await by(site, path), 'Default', path);
  }
});

test('a class that has a route otherwise gets none by convention', async (t) => {
  const site = await conventions(t, '<request id="sales" handlerClass="Orders"/>');
  assert.equal(await by(site, '/sales'), 'Orders');
  assert.equal(await by(site, '/orders'), 'Default');
  assert.equal(await by(site, '/orders/list'), 'Default');
});

test('a RestfulHandler gets the method and the remaining segments', async (t) => {
  const site = await conventions(t);
  for (const name of ['get', 'post', 'put', 'patch']) {
    const { json } = await site.send(name.toUpperCase(), '/notes/7/a%20b');
    assert.deepEqual(json, { by: name, args: ['7', 'a b'] });
  }
  assert.deepEqual((await site.get('/notes')).json.args, []);
  assert.equal((await site.send('DELETE', '/notes/7')).status, 405);
});

test('ref to the class guards every route of a convention', async (t) => {
  const site = await conventions(t, '<request ref="Orders"><security role="a"/></request>');
  for (const path of ['/orders', '/orders/list', '/?action=Orders']) {
    assert.equal((await site.get(path)).status, 401, path);
  }
});

test('leading parts of a name choose between namesakes', async (t) => {
  const site = await start(
    t,
    `<foyer><request id="a" handlerClass="com.shop.admin.Users"/>
      <request id="b" handlerClass="web.Users"/><request id="c" handlerClass="any.Audit"/></foyer>`,
  );
  assert.deepEqual([await by(site, '/a'), await by(site, '/b')], ['admin', 'web']);
  assert.equal(await by(site, '/c'), 'Audit');
  const xml = '<foyer><request id="a" handlerClass="Users"/></foyer>';
  await assertProblem(xml, 'ambiguous-class', /admin.*web/, { scan });
});
