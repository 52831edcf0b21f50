import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Post, RequestMapping, Roles, SecureConnection } from 'foyer-mvc';
import { Echo, statuses } from '../config/support.js';
import { propertyRuns } from '../support/needs.js';
import { serve } from '../support/serve.js';

@RequestMapping('/books')
@Roles('a')
class Books {
  @Post('/list') list() {
    return { by: 'list' };
  }
  @Post('/close') @Roles('b') @SecureConnection() close() {
    return { by: 'close' };
  }
}

const aliases = `<foyer>
  <request id="listAlias" path="/listAlias" handlerClass="Books" handlerMethod="list"/>
  <request id="closeAlias" path="/closeAlias" handlerClass="Books" handlerMethod="close"/>
</foyer>`;

const routeIds = ['Books.list', 'Books.close', 'listAlias', 'closeAlias'];
const mostlyAbsent = (...values) => fc.constantFrom(undefined, undefined, ...values);

const change = fc
  .record({
    by: fc.constantFrom('ref', 'ref', 'id'),
    name: fc.constantFrom('Books', ...routeIds),
    move: mostlyAbsent(1, 2),
    secure: mostlyAbsent(true, false),
    disabled: mostlyAbsent(undefined, true, false),
    roles: mostlyAbsent('open', ['a'], ['c'], ['b', 'c']),
  })
  .filter(({ by, name }) => by === 'ref' || name !== 'Books');

const file = fc.uniqueArray(change, { maxLength: 4, selector: ({ by, name }) => by + name });

const pathOf = ({ name, move }) => `/${name}${move}`;

function xmlOf(change) {
  const { by, name, move, secure, disabled, roles = [] } = change;
  const attributes = {
    [by]: name,
    path: move && pathOf(change),
    secureConnection: secure,
    disabled,
  };
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}="${value}"`);
  const security = roles === 'open' ? ['open="true"'] : roles.map((role) => `role="${role}"`);
  return `<request ${written.join(' ')}>${security.map((one) => `<security ${one}/>`).join('')}</request>`;
}

// The rules of layering, stated plainly. Each list of roles is one demand: any of them suffices.

const nothingDemanded = { ofClass: [], ofMethod: [], secure: false, disabled: false };

function routeTo(method, path) {
  const isClose = method === 'close';
  const guards = { ofClass: [['a']], ofMethod: isClose ? [['b']] : [], secure: isClose };
  return { method, path, guards: { ...nothingDemanded, ...guards }, byRef: nothingDemanded };
}

function replaced(before, { name, roles, secure = before.secure, disabled = before.disabled }) {
  const after = { ...before, secure, disabled };
  if (!roles) return after;
  const demands = roles === 'open' ? [] : [roles];
  if (name === 'Books') return { ...after, ofClass: demands };
  return { ...after, ofClass: [], ofMethod: demands };
}

function added(before, { roles, secure, disabled }) {
  return {
    ofClass: before.ofClass,
    ofMethod: Array.isArray(roles) ? [...before.ofMethod, roles] : before.ofMethod,
    secure: before.secure || secure,
    disabled: before.disabled || disabled,
  };
}

function apply(route, change) {
  const isRef = change.by === 'ref';
  route.guards = (isRef ? replaced : added)(route.guards, change);
  if (isRef) route.byRef = replaced(route.byRef, change);
  if (!change.move) return;
  if (change.name !== 'Books') Object.assign(route, { path: pathOf(change), hasOwnPath: true });
  else if (!route.hasOwnPath) route.path = `${pathOf(change)}/${route.method}`;
}

function routesAfter(files) {
  const routes = {
    'Books.list': routeTo('list', '/books/list'),
    'Books.close': routeTo('close', '/books/close'),
    listAlias: routeTo('list', '/listAlias'),
    closeAlias: routeTo('close', '/closeAlias'),
  };
  // Within a file: each id, then the ref to the class, then the refs to routes.
  const rank = ({ by, name }) => Number(by === 'ref') + Number(by === 'ref' && name !== 'Books');
  for (const change of files.flatMap((changes) => changes.toSorted((a, b) => rank(a) - rank(b)))) {
    const ids = change.name === 'Books' ? ['Books.list', 'Books.close'] : [change.name];
    for (const id of ids) apply(routes[id], change);
  }
  return routes;
}

function statusFor(demands, { user, secure }) {
  if (demands.some(({ disabled }) => disabled)) return 404;
  if (!secure && demands.some((demand) => demand.secure)) return 403;
  const lists = demands.flatMap(({ ofClass, ofMethod }) => [...ofClass, ...ofMethod]);
  if (lists.every((roles) => roles.some((role) => user?.includes(role)))) return 200;
  return user ? 403 : 401;
}

const callers = [
  { user: 'a,b,c', secure: false },
  ...[undefined, 'a', 'b', 'c', 'a,b', 'a,c', 'a,b,c'].map((user) => ({ user, secure: true })),
];

async function assertAnswers(site, routes) {
  const unchanged = routesAfter([]);
  for (const [id, { method, path, guards }] of Object.entries(routes)) {
    const demands = id.endsWith('Alias') ? [guards, routes[`Books.${method}`].byRef] : [guards];
    for (const caller of callers) {
      const headers = { 'x-forwarded-proto': caller.secure ? 'https' : 'http' };
      const answer = await site.post(path, { user: caller.user, headers });
      assert.equal(answer.status, statusFor(demands, caller), `${id} ${JSON.stringify(caller)}`);
      if (answer.status === 200) assert.equal(answer.json.by, method);
    }
    const oldPath = unchanged[id].path;
    if (oldPath !== path) assert.equal((await site.post(oldPath)).status, 404, oldPath);
  }
}

test('any stack of files moves and guards a class, its routes and their aliases by the rules', async (t) => {
  const property = fc.asyncProperty(
    fc.array(file, { minLength: 1, maxLength: 3 }),
    async (stack) => {
      const texts = [
        aliases,
        ...stack.map((changes) => `<foyer>${changes.map(xmlOf).join('')}</foyer>`),
      ];
      const files = Object.fromEntries(texts.map((xml, index) => [`${index}.xml`, xml]));
      const config = Object.keys(files);
      const site = await serve(t, { classes: [Books], files, config, trustProxy: true });
      await assertAnswers(site, routesAfter(stack)).finally(() => site.app.close());
    },
  );
  await fc.assert(property, propertyRuns(50));
});

test('an action that gets another handler keeps what ref demands of the one before', async (t) => {
  const files = {
    '1.xml': `<foyer>
      <request id="old" action="go" handlerClass="Books" handlerMethod="list"/>
      <request ref="Books.list"><security role="c"/></request>
    </foyer>`,
    '2.xml': '<properties><entry key="go">Echo</entry></properties>',
  };
  const site = await serve(t, { classes: [Books, Echo], files, config: Object.keys(files) });
  assert.deepEqual(await statuses(site, '/?action=go', 'a', 'c', 'a,c'), [401, 403, 403, 200]);
});
