import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Validator } from '@seriousme/openapi-schema-validator';
import { isReadable, pagesDialect } from '../support/extensions.js';
import { projectWith, repository, writeFiles } from '../support/folders.js';
import { foyer, runIn } from './support.js';

// A copy, since other tests compile and run the shop itself.
const shop = projectWith();
const parts = ['src', 'views', 'public', 'WEB-INF', 'deploy', 'foyer.xml'];
for (const name of [...parts, 'package.json', 'tsconfig.json']) {
  cpSync(join(repository, 'sample-app', name), join(shop, name), { recursive: true });
}
const tsc = join(repository, 'node_modules/typescript/bin/tsc');
const compiled = await runIn(shop, process.execPath, [tsc, '--noCheck']);
assert.equal(compiled.code, 0, compiled.stdout);

const production = '--config deploy/production.xml';
const inShop = (args) =>
  foyer(shop, args, { SHOP_DATA: join(shop, 'data'), DATABASE_URL: '', REDIS_URL: '' });

function textAt(origin) {
  const [file, line] = origin.split(':');
  return readFileSync(join(shop, file), 'utf8').split('\n')[line - 1];
}

async function validDocument(args) {
  const { code, json, stderr } = await inShop(args);
  assert.deepEqual([code, stderr], [0, '']);
  assert.deepEqual(await new Validator().validate(json), { valid: true });
  return json;
}

const banner = isReadable(pagesDialect) ? ' --config deploy/banner.xml' : '';
const everyFile = `${production}${banner} --config deploy/maintenance.xml`;

for (const args of ['check --strict', `check --strict ${everyFile}`]) {
  test(`the shop passes ${args}`, async () => {
    const { code, stdout } = await inShop(args);
    assert.deepEqual([code, stdout], [0, '0 problems, 0 warnings.\n']);
  });
}

test('every view has a model, so a mistyped field fails the check', async (t) => {
  const views = readdirSync(join(shop, 'views'), { recursive: true, encoding: 'utf8' });
  for (const view of views.filter((name) => name.endsWith('.eta'))) {
    assert.match(textAt(`views/${view}:1`), /@model/, view);
  }

  const file = 'views/orders/receipt.eta';
  const right = readFileSync(join(shop, file), 'utf8');
  t.after(() => writeFiles(shop, { [file]: right }));
  writeFiles(shop, { [file]: right.replace('order.street', 'order.stret') });
  const { code, stdout } = await inShop('check --strict');
  assert.equal(code, 1);
  assert.match(stdout, /^views\/orders\/receipt\.eta:\d+.*Did you mean "street"/s);
});

test('a mistyped role is a problem, and so is a new route without a guard', async () => {
  writeFiles(shop, {
    'mistakes.xml': `<foyer>
      <request ref="Gifts"><security role="admn"/></request>
      <request id="everyone" path="/everyone" handlerClass="ShopService" handlerMethod="people"/>
    </foyer>`,
  });
  const { code, stdout } = await inShop('check --config mistakes.xml');
  assert.equal(code, 1);
  assert.match(stdout, /unknown-role/);
  assert.match(stdout, /unguarded-route/);
});

test("a route's origin is its decorator in the TypeScript source", async () => {
  const { routes } = (await inShop(`routes --json ${production}`)).json;
  const decorated = routes.filter(({ handler }) => handler);
  assert.ok(decorated.length > 15);
  for (const { origin } of decorated) {
    assert.match(origin, /^src\/.*\.ts:\d+$/);
    assert.match(textAt(origin), /@(Get|Post|Put|Patch|Delete|RequestMapping)\(/);
  }

  const add = routes.find(({ id }) => id === 'Products.add');
  assert.equal(add.path, '/catalog/new');
  assert.match(textAt(add.changedAt[0]), /ref="Products" path="\/catalog"/);
  assert.equal(routes.find(({ id }) => id === 'ProductApi.add').disabled, true);
});

test('explain gives the line that set each thing', async () => {
  const { json } = await inShop(`explain POST /catalog/new --json ${production}`);
  assert.equal(json.route, 'Products.add');
  assert.match(textAt(json.guards[0].origin), /@Roles\('admin'\)/);
  assert.match(textAt(json.validation[0].origin), /@Validate\(/);
  assert.match(textAt(json.filters[0].origin), /@Filter\(/);
  if (isReadable(pagesDialect)) assert.match(textAt(json.injections[0].origin), /<event /);
});

test('the production file opens nothing, and one that does fails the build', async () => {
  const harmless = await inShop('diff deploy/production.xml');
  assert.match(harmless.stdout, /Products\.list, path: \/products -> \/catalog/);
  assert.match(harmless.stdout, /It opens nothing that was guarded\.\n$/);
  assert.equal(harmless.code, 0);

  const open = '<foyer><request ref="ProductApi"><security open="true"/></request></foyer>';
  writeFiles(shop, { 'open.xml': open });
  const { code, json } = await inShop(`diff open.xml --json ${production}`);
  const targets = json.openings.map(({ target }) => target);
  assert.deepEqual([code, targets], [1, ['ProductApi.list', 'ProductApi.show']]);
});

test('the OpenAPI document is valid, and follows an override', async () => {
  const before = (await validDocument('openapi')).paths;
  assert.ok(before['/products/{id}'] && before['/api/products'].post);
  assert.equal(before['/api/products'].get.security, undefined);

  const after = (await validDocument(`openapi ${production}`)).paths;
  assert.deepEqual(after['/catalog/{id}'], before['/products/{id}']);
  assert.equal(after['/products/{id}'], undefined);
  assert.equal(after['/api/products'].post, undefined);
  assert.deepEqual(after['/api/products'].get.security, [{ session: ['admin'] }]);
});
