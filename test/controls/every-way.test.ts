import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { forward, Limits, Policy, Post, RateLimit, RequestMapping, Roles } from 'foyer-mvc';
import { SecureConnection, SetHeader, Timeout, Use, Validate } from 'foyer-mvc';
import { isReadable, pagesDialect, rulesDialect } from '../support/extensions.js';
import { postUrlsOf } from '../support/pages.js';
import { propertyRuns } from '../support/needs.js';
import { serve } from '../support/serve.js';

let calls = 0;

@RequestMapping('/vault')
class Vault {
  @Post()
  @Roles('admin')
  @SecureConnection()
  @Validate({ parameter: 'pin', type: 'isInt' })
  handleRequest() {
    calls += 1;
    return { opened: true };
  }
}

@RequestMapping('/detour')
class Detour {
  handleRequest() {
    return forward('/vault');
  }
}

class HasKey {
  allows(ctx) {
    return ctx.get('x-key') === 'right';
  }
}

class Stamp {
  async doFilter(ctx, next) {
    await next();
    ctx.append('x-stamp', 'once');
  }
}

const descriptor = `<web-app>
  <servlet><servlet-name>ported</servlet-name><servlet-class>Vault</servlet-class></servlet>
  <servlet-mapping><servlet-name>ported</servlet-name><url-pattern>/servlet</url-pattern></servlet-mapping>
</web-app>`;
const rules = `<vrd-config>
  <request pattern="/invoked">
    <invocation bean-class="Vault" method-name="handleRequest">
      <result pattern=".*"><response url="/page.jsp"/></result>
    </invocation>
  </request>
  <request pattern="/dispatched"><response url="/vault"/></request>
</vrd-config>`;
const pages = `<vroom-config><webpage uri="/page" bean-class="Vault">
  <element id="open"><event type="onclick" method="handleRequest"/></element>
</webpage></vroom-config>`;
const aliases = `<foyer>
  <request id="alias" path="/alias" handlerClass="Vault" secureConnection="false"><security open="true"/></request>
  <request id="segment" handlerClass="Vault"/>
  <request id="regex" matchRegExp="/r[0-9]+" handlerClass="Vault"/>
  <request id="outcome" path="/outcome"><forward key="success" url="/vault"/></request>
</foyer>`;

const withRules = (way) => (isReadable(rulesDialect) ? [way] : []);
const events = isReadable(pagesDialect) ? ['event'] : [];

/** Ways that go through the decorated route, and so follow a `ref` to it. */
const throughRoute = ['/vault', '/vault/', '/detour', '/outcome', ...withRules('/dispatched')];
const otherWays = [
  '/alias',
  '/x/segment',
  '/r1',
  '/?action=open',
  '/servlet',
  ...withRules('/invoked'),
  ...events,
];

function deploy(t, ...overrides) {
  return deployClass(t, Vault, {}, ...overrides);
}

async function deployClass(t, type, options, ...overrides) {
  const files = {
    'web.xml': descriptor,
    'rules.xml': rules,
    'pages.xml': pages,
    'aliases.xml': aliases,
    'actions.xml': '<properties><entry key="open">Vault</entry></properties>',
    ...Object.fromEntries(overrides.map((xml, index) => [`${index}.xml`, `<foyer>${xml}</foyer>`])),
  };
  const { app, root, get, post } = await serve(t, {
    classes: [type, Detour, HasKey, Stamp],
    config: Object.keys(files).filter((name) => isReadable(files[name])),
    files: { ...files, 'views/pages/page.eta': '<button id="open"></button>' },
    trustProxy: true,
    ...options,
  });
  const [event] = await postUrlsOf({ get }, '/page');

  async function attempt(way, { user, secure = true, pin = '1' }) {
    const before = calls;
    const headers = { 'x-forwarded-proto': secure ? 'https' : 'http' };
    const { status } = await post(way === 'event' ? event : way, { user, headers, form: { pin } });
    assert.equal(calls - before, status === 200 ? 1 : 0, `${way} answered ${status}`);
    return status;
  }
  const request = (way, given) => post(way === 'event' ? event : way, given);
  return { app, root, attempt, request };
}

async function expectOn(ways, attempt, request, status) {
  for (const way of ways) assert.equal(await attempt(way, request), status, way);
}

test("a handler's guards and rules hold on every way to it", async (t) => {
  const { attempt } = await deploy(t);
  const ways = [...throughRoute, ...otherWays];
  await expectOn(ways, attempt, { user: 'admin' }, 200);
  await expectOn(ways, attempt, {}, 401);
  await expectOn(ways, attempt, { user: 'guest' }, 403);
  await expectOn(ways, attempt, { user: 'admin', secure: false }, 403);
  await expectOn(ways, attempt, { user: 'admin', pin: 'x' }, 422);
});

test('ref loosens only the route that it names', async (t) => {
  const open = '<request ref="Vault" secureConnection="false"><security open="true"/></request>';
  const { attempt } = await deploy(t, open);
  await expectOn(throughRoute, attempt, { secure: false }, 200);
  await expectOn(otherWays, attempt, {}, 401);
  await expectOn(otherWays, attempt, { user: 'admin', secure: false }, 403);
});

test('what ref demands of a decorated route holds on every other way', async (t) => {
  const reguarded = await deploy(t, '<request ref="Vault"><security role="keyholder"/></request>');
  await expectOn([...throughRoute, ...otherWays], reguarded.attempt, { user: 'admin' }, 403);
  await expectOn(throughRoute, reguarded.attempt, { user: 'keyholder' }, 200);
  await expectOn(otherWays, reguarded.attempt, { user: 'keyholder' }, 403);
  await expectOn(otherWays, reguarded.attempt, { user: 'keyholder,admin' }, 200);

  const disabled = await deploy(t, '<request ref="Vault" disabled="true"/>');
  await expectOn([...throughRoute, ...otherWays], disabled.attempt, { user: 'admin' }, 404);
});

/** A class of the same name and routes, with these decorators in place of the guards. */
function vaultWith(...decorators) {
  @RequestMapping('/vault')
  class Vault {
    @Post()
    async handleRequest(ctx) {
      if (ctx.get('x-hang')) await once(ctx.signal, 'abort');
      return { opened: true };
    }
  }
  for (const decorate of decorators) decorate(Vault);
  return Vault;
}

const key = { 'x-key': 'right' };
const from = (number) => ({ headers: { 'x-forwarded-for': `10.0.0.${number}` } });

/** Each control as a decorator and as an element, and what shows that one way meets it. */
const controls = {
  policy: [
    Policy(HasKey),
    '<policy class="HasKey"/>',
    async (send) => {
      assert.equal((await send({})).status, 401);
      assert.equal((await send({ user: 'admin' })).status, 403);
      assert.equal((await send({ headers: key })).status, 200);
    },
  ],
  'rate limit': [
    RateLimit({ to: 2, per: '1h' }),
    '<rateLimit to="2" per="1h"/>',
    async (send, number) => {
      for (const status of [200, 200, 429]) assert.equal((await send(from(number))).status, status);
    },
  ],
  'rate limit by a field': [
    RateLimit({ to: 1, per: '1h', by: 'field:name' }),
    '<rateLimit to="1" per="1h" by="field:name"/>',
    async (send, number) => {
      const form = { name: `name ${number}` };
      for (const status of [200, 429]) assert.equal((await send({ form })).status, status);
    },
  ],
  closure: [
    undefined,
    '<unavailable exceptRole="admin"/>',
    async (send) => {
      assert.equal((await send({ user: 'clerk' })).status, 503);
      assert.equal((await send({ user: 'admin' })).status, 200);
    },
  ],
  timeout: [
    Timeout('20ms'),
    '<timeout after="20ms"/>',
    async (send) => assert.equal((await send({ headers: { 'x-hang': 'yes' } })).status, 503),
  ],
  'limit of the body': [
    Limits({ body: 20 }),
    '<limits body="20"/>',
    async (send) => {
      assert.equal((await send({ form: { a: 'x'.repeat(18) } })).status, 200);
      assert.equal((await send({ form: { a: 'x'.repeat(19) } })).status, 413);
    },
  ],
  header: [
    SetHeader('X-Vault', 'yes'),
    '<header name="X-Vault" value="yes"/>',
    async (send) => assert.equal((await send({})).headers['x-vault'], 'yes'),
  ],
  filter: [
    Use(Stamp),
    '<filter class="Stamp"/>',
    async (send) => assert.equal((await send({})).headers['x-stamp'], 'once'),
  ],
};

for (const [name, [decorator, element, expectMet]] of Object.entries(controls)) {
  async function expectMetOn(ways, { request }) {
    for (const [number, way] of ways.entries()) {
      await expectMet((given) => request(way, given), number).catch((error) => {
        throw new Error(`On the way ${way}`, { cause: error });
      });
    }
  }

  test(`a ${name} holds on every way, from a decorator and from a ref`, async (t) => {
    const ways = [...throughRoute, ...otherWays];
    if (decorator) await expectMetOn(ways, await deployClass(t, vaultWith(decorator), {}));
    const demand = `<request ref="Vault">${element}</request>`;
    await expectMetOn(ways, await deployClass(t, vaultWith(), {}, demand));
  });

  test(`a ${name} of a <path> holds for forwards there, and for the events of its page`, async (t) => {
    const paths = ['/vault', '/invoked'].map((path) => `<path pattern="${path}">${element}</path>`);
    const deployed = await deployClass(t, vaultWith(), {}, ...paths);
    await expectMetOn([...throughRoute, ...withRules('/invoked')], deployed);

    writeFileSync(
      join(deployed.root, '0.xml'),
      `<foyer><path pattern="/page">${element}</path></foyer>`,
    );
    await deployed.app.reload();
    await expectMetOn(events, deployed);
  });
}

test('all the ways to a handler share its count', async (t) => {
  const { request } = await deployClass(t, vaultWith(RateLimit({ to: 1, per: '1h' })), {});
  assert.equal((await request('/vault')).status, 200);
  for (const way of [...throughRoute, ...otherWays]) {
    assert.equal((await request(way)).status, 429, way);
  }
});

test('a ref that removes a policy or a closure removes it from its own route alone', async (t) => {
  const removal = '<request ref="Vault"><policy class="HasKey" remove="true"/></request>';
  const { request } = await deployClass(t, vaultWith(Policy(HasKey)), {}, removal);
  for (const way of throughRoute) assert.equal((await request(way)).status, 200, way);
  for (const way of otherWays) assert.equal((await request(way)).status, 401, way);

  const closure = '<path pattern="/alias"><unavailable/></path>';
  const exemption = '<request ref="Vault"><unavailable remove="true"/></request>';
  const closed = await deployClass(t, vaultWith(), {}, closure, exemption);
  assert.equal((await closed.request('/alias')).status, 503);
});

test('a role that refreshUser takes away is gone on every way', async (t) => {
  let roles = ['admin'];
  const { request } = await deployClass(t, vaultWith(Roles('admin')), {
    refreshUser: ({ id }) => ({ id, roles }),
    middleware: [(ctx, next) => (ctx.path === '/in' ? ctx.login({ id: 1, roles }) : next())],
  });
  const headers = { cookie: (await request('/in')).cookie };
  const ways = [...throughRoute, ...otherWays];
  for (const way of ways) assert.equal((await request(way, { headers })).status, 200, way);
  roles = [];
  for (const way of ways) assert.equal((await request(way, { headers })).status, 403, way);
});

const change = fc.record({
  by: fc.constantFrom('ref', 'id'),
  target: fc.constantFrom('Vault', 'alias'),
  secure: fc.constantFrom(undefined, true, false),
  disabled: fc.constantFrom(undefined, undefined, true, false),
  role: fc.constantFrom(undefined, 'open', 'admin', 'clerk'),
});

function xmlOf({ by, target, secure, disabled, role }) {
  const flag = (name, value) => (value === undefined ? '' : ` ${name}="${value}"`);
  const security =
    role === 'open' ? '<security open="true"/>' : role && `<security role="${role}"/>`;
  const attributes = flag('secureConnection', secure) + flag('disabled', disabled);
  return `<request ${by}="${target}"${attributes}>${security ?? ''}</request>`;
}

/** The rules of layering, stated plainly: ref replaces, and anything else adds. */
function demandsAfter(changes, start) {
  return changes.reduce((before, { by, secure, disabled, role }) => {
    const replaces = by === 'ref';
    const kept = replaces && role ? [] : before.roles;
    return {
      roles: role && role !== 'open' ? [...kept, role] : kept,
      secure: replaces ? (secure ?? before.secure) : before.secure || secure,
      disabled: replaces ? (disabled ?? before.disabled) : before.disabled || disabled,
    };
  }, start);
}

function statusFor(demands, { user, secure }) {
  if (demands.some(({ disabled }) => disabled)) return 404;
  if (!secure && demands.some((demand) => demand.secure)) return 403;
  const roles = demands.flatMap((demand) => demand.roles);
  if (roles.every((role) => user?.includes(role))) return 200;
  return user ? 403 : 401;
}

test('any stack of files guards a route and its alias as the rules say', async (t) => {
  const property = fc.asyncProperty(fc.array(change, { maxLength: 5 }), async (changes) => {
    const { app, attempt } = await deploy(t, ...changes.map(xmlOf));
    const on = (target) => changes.filter((one) => one.target === target);
    const own = { roles: ['admin'], secure: true };
    const byRef = demandsAfter(
      on('Vault').filter(({ by }) => by === 'ref'),
      { roles: [] },
    );
    const expected = {
      '/vault': [demandsAfter(on('Vault'), own)],
      '/alias': [demandsAfter(on('alias'), own), byRef],
    };
    for (const [way, demands] of Object.entries(expected)) {
      for (const user of [undefined, 'admin', 'clerk', 'admin,clerk']) {
        for (const secure of [true, false]) {
          assert.equal(await attempt(way, { user, secure }), statusFor(demands, { user, secure }));
        }
      }
    }
    await app.close();
  });
  await fc.assert(property, propertyRuns(40));
});
