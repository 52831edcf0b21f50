import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertProblem, serveXml, statuses } from '../config/support.js';
import { projectWith } from '../support/folders.js';

const handlerModule = (prefix, ...methods) => `
  import { Get, RequestMapping } from 'foyer-mvc';
  export class Users { ${methods.map((method) => `${method}() { return {}; }`).join(' ')} }
  for (const method of ${JSON.stringify(methods)}) {
    Reflect.defineMetadata('design:paramtypes', [], Users.prototype, method);
    Get('/' + method)(Users.prototype, method, Object.getOwnPropertyDescriptor(Users.prototype, method));
  }
  RequestMapping('${prefix}')(Users);`;

const admin = { 'app/admin/users.js': handlerModule('/admin', 'handleRequest', 'remove') };
const shop = { 'app/shop/users.js': handlerModule('/shop', 'list') };
const entity = { 'app/users.js': 'export class Users {}' };

function project(xml, ...modules) {
  const root = projectWith(Object.assign({ 'foyer.xml': xml }, ...modules));
  return [xml, { root, scan: [`${root}/app`] }];
}

const guarding = (name) => `<request ref="${name}"><security role="a"/></request>`;

test('ref finds the class with routes among its namesakes', async (t) => {
  const site = await serveXml(t, ...project(`<foyer>${guarding('Users')}</foyer>`, admin, entity));
  assert.deepEqual(await statuses(site, '/admin/remove', 'a'), [401, 200]);
});

test('between two classes with routes, the folder must choose', async (t) => {
  const [xml, options] = project(`<foyer>${guarding('Users')}</foyer>`, admin, shop);
  await assertProblem(xml, 'ambiguous-class', /"admin.Users" or "shop.Users"/, options);

  const chosen = project(`<foyer>${guarding('admin.Users')}</foyer>`, admin, shop);
  const site = await serveXml(t, ...chosen);
  assert.deepEqual(await statuses(site, '/admin/remove', 'a'), [401, 200]);
  assert.deepEqual(await statuses(site, '/shop/list'), [200]);
});

test("a route's id cannot take a ref away from the class of that name", async () => {
  const alias = '<request id="Users" path="/people" handlerClass="Users" handlerMethod="list"/>';
  const [xml, options] = project(`<foyer>${alias}${guarding('Users')}</foyer>`, shop);
  await assertProblem(xml, 'duplicate-id', /both a class with routes and the id/, options);
});
