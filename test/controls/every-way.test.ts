import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { forward, Post, RequestMapping, Roles, SecureConnection, Validate } from 'foyer-mvc';
import { postUrlsOf } from '../extensions/page-injection/support.js';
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

/** Ways that go through the decorated route, and so follow a `ref` to it. */
const throughRoute = ['/vault', '/vault/', '/detour', '/outcome', '/dispatched'];
const otherWays = ['/alias', '/x/segment', '/r1', '/?action=open', '/servlet', '/invoked', 'event'];

async function deploy(t, ...overrides) {
  const files = {
    'web.xml': descriptor,
    'rules.xml': rules,
    'pages.xml': pages,
    'aliases.xml': aliases,
    'actions.xml': '<properties><entry key="open">Vault</entry></properties>',
    ...Object.fromEntries(overrides.map((xml, index) => [`${index}.xml`, `<foyer>${xml}</foyer>`])),
  };
  const { app, get, post } = await serve(t, {
    classes: [Vault, Detour],
    config: Object.keys(files),
    files: { ...files, 'views/pages/page.eta': '<button id="open"></button>' },
    trustProxy: true,
  });
  const [event] = await postUrlsOf({ get }, '/page');

  async function attempt(way, { user, secure = true, pin = '1' }) {
    const before = calls;
    const headers = { 'x-forwarded-proto': secure ? 'https' : 'http' };
    const { status } = await post(way === 'event' ? event : way, { user, headers, form: { pin } });
    assert.equal(calls - before, status === 200 ? 1 : 0, `${way} answered ${status}`);
    return status;
  }
  return { app, attempt };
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
