import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Get, Policy, Public, RequestMapping, Roles, Service, view } from 'foyer-mvc';
import { problemsOf, serve } from '../support/serve.js';
import { errorsIn, filesWith, serveWith, warningsIn } from './support.js';

class Never {
  allows() {
    return false;
  }
}

@Roles()
class Secured {}

@RequestMapping('/account')
@Policy(Never)
class Account extends Secured {
  @Get('/help') @Public() help() {}
  @Get('/data') data() {}
}

@RequestMapping('/staff')
@Roles('staff')
class Staff extends Account {}

const placesOf = (problems, code) =>
  problems.filter((one) => one.code === code).map(({ place }) => place);

test("@Public lifts its own class's guards, and neither a subclass's nor a file's", async (t) => {
  const { get } = await serve(t, { classes: [Account, Staff] });
  assert.equal((await get('/account/help')).status, 204);
  assert.equal((await get('/account/data')).status, 401);
  assert.equal((await get('/staff/help')).status, 401);
  assert.equal((await get('/staff/help', { user: 'staff' })).status, 204);

  for (const xml of [
    '<request ref="Account"><security role="x"/></request>',
    '<guard pattern="/account/*" role="x"/>',
  ]) {
    const guarded = await serveWith(t, xml, { classes: [Account] });
    assert.equal((await guarded.get('/account/help')).status, 401);
  }
});

test('@Public beside a guard, or over an inherited one, is a problem', async (t) => {
  class Base {
    @Get('/inherited') @Roles('a') inherited() {}
  }
  @RequestMapping('/both')
  class Both extends Base {
    @Get('/a') @Public() @Roles('a') roles() {}
    @Get('/b') @Policy(Never) @Public() policy() {}
    @Public() inherited() {}
  }
  @RequestMapping('/class')
  @Public()
  @Roles()
  class OfClass {
    handleRequest() {}
  }
  assert.deepEqual(
    placesOf(await problemsOf({ classes: [Both, OfClass] }), 'misplaced-decorator'),
    ['Both.roles', 'Both.policy', 'Both.inherited', 'OfClass'],
  );

  @RequestMapping('/sub')
  @Public()
  class Sub extends Secured {
    handleRequest() {}
  }
  const { get, logs } = await serve(t, { classes: [Sub] });
  assert.equal((await get('/sub')).status, 401);
  assert.match(
    warningsIn(logs)[0].msg,
    /^.*Sub.*: This class is not public: it stays behind .* of Secured/,
  );
});

@RequestMapping('/shop')
class Shop {
  @Get('/open') @Public() open() {}
  @Get('/role') @Roles('admin') role() {}
  @Get('/items/:id') item() {}
  @Get('/list') list() {}
}

async function unguardedWith(xml, files) {
  const broken = `${xml}<request ref="Missing"/>`;
  const problems = await problemsOf({
    classes: [Shop, Never],
    requireGuards: true,
    files: filesWith(broken, files),
  });
  return problems
    .filter(({ code }) => code === 'unguarded-route')
    .map(({ message }) => message.split('"')[1]);
}

test('requireGuards reports each route that nothing decides about', async () => {
  const both = ['Shop.item', 'Shop.list'];
  const alias = (place) =>
    `<guard pattern="/shop/*" role="a"/><request id="alias" ${place} handlerClass="Shop" handlerMethod="list"/>`;
  for (const [xml, expected] of [
    ['', both],
    ['<guard pattern="/shop/*" role="*"/>', []],
    ['<path pattern="/*"><policy class="Never"/></path>', []],
    ['<guard pattern="/shop/*" secureConnection="true"/>', both],
    [
      '<guard pattern="/shop/items/1" role="a"/><guard pattern="/shop/list" role="a"/>',
      ['Shop.item'],
    ],
    [
      '<request ref="Shop.item"><security open="true"/></request><request ref="Shop.list" disabled="true"/>',
      [],
    ],
    ['<guard pattern="/shop/*" role="a"/><request ref="Shop.list" path="/list"/>', ['Shop.list']],
    [alias('path="/alias"'), ['alias']],
    [alias(''), ['alias']],
    [alias('match="*.do"'), ['alias']],
    [alias('match="/shop/more/*"'), []],
    [alias('matchRegExp="/shop/[a-z]+"'), []],
    [alias('matchRegExp="/shop/a|/b"'), ['alias']],
    [alias('matchRegExp="/shop/?x"'), ['alias']],
  ]) {
    assert.deepEqual(await unguardedWith(xml), expected, xml);
  }

  const constraint = (method) => ({
    'WEB-INF/web.xml': `<web-app><security-constraint>
      <web-resource-collection><url-pattern>/shop/*</url-pattern><http-method>${method}</http-method></web-resource-collection>
      <auth-constraint><role-name>a</role-name></auth-constraint>
    </security-constraint></web-app>`,
  });
  assert.deepEqual(await unguardedWith('', constraint('GET')), []);
  assert.deepEqual(await unguardedWith('', constraint('POST')), both);
});

test('a file turns requireGuards on', async () => {
  const files = { 'foyer.xml': '<foyer requireGuards="true"/>' };
  const [first] = await problemsOf({ classes: [Shop], files });
  assert.equal(first.place, 'Shop.item');
  assert.match(first.message, /Add @Roles or @Policy, or @Public\(\) if it is meant to be open/);
});

test('once roles are declared, any other is a problem with the nearest name', async (t) => {
  const descriptor = `<web-app><security-role><role-name>clerk</role-name></security-role><security-constraint>
    <web-resource-collection><url-pattern>/x</url-pattern></web-resource-collection>
    <auth-constraint><role-name>clerk</role-name><role-name>clark</role-name></auth-constraint>
  </security-constraint></web-app>`;
  const guards = `<guard pattern="/a" role="clerk, editr"/><guard pattern="/b" role="*"/>
<path pattern="/c"><unavailable exceptRole="Editor"/></path>`;
  const files = { 'WEB-INF/web.xml': descriptor };
  await serveWith(t, guards, { classes: [Shop], files });

  const declared = filesWith(`<role name="editor"/>${guards}`, files);
  const problems = await problemsOf({ classes: [Shop], roles: ['admins'], files: declared });
  assert.deepEqual(
    problems
      .map(({ code, message }) => `${code} ${/"(\w+)".*"(\w+)"\?/.exec(message).slice(1)}`)
      .sort(),
    ['Editor,editor', 'admin,admins', 'clark,clerk', 'editr,editor'].map(
      (pair) => `unknown-role ${pair}`,
    ),
  );
  assert.deepEqual(placesOf(await problemsOf({ classes: [Shop], roles: [] }), 'unknown-role'), [
    'Shop.role',
  ]);
});

@RequestMapping()
class Door {
  @Get('/in') async enter(ctx) {
    await ctx.login({ id: ctx.query.id ?? 1, roles: ['admin'] });
    return ctx.user;
  }
  @Get('/me') me(ctx) {
    return { user: ctx.user ?? null };
  }
  @Get('/menu') menu() {
    return view('menu');
  }
}

test('refreshUser is asked once for a request with a user, but not for an open file', async (t) => {
  let asked = 0;
  const seen = [];
  const { get } = await serveWith(t, '<guard pattern="/b.txt" role="admin"/>', {
    classes: [Door],
    files: { 'public/a.txt': 'a', 'public/b.txt': 'b' },
    refreshUser: async ({ id }) => ({ id, roles: [`turn ${++asked}`] }),
    middleware: [(ctx, next) => (seen.push(ctx.user?.roles[0]), next())],
  });
  const headers = { cookie: (await get('/in')).cookie };
  await get('/me');
  assert.equal((await get('/a.txt', { headers })).status, 200);
  assert.equal(asked, 0);
  assert.deepEqual((await get('/me', { headers })).json.user.roles, ['turn 1']);
  assert.equal(seen.at(-1), 'turn 1');
  assert.equal((await get('/b.txt', { headers })).status, 403);
  assert.equal(asked, 2);
  assert.deepEqual((await get('/in?id=2', { headers })).json, { id: '2', roles: ['admin'] });
});

test('a throw is a 503 that keeps the session, and undefined ends it', async (t) => {
  @Service()
  class Accounts {
    find = (user) => user;
  }
  @Service()
  class Refresher {
    constructor(private readonly accounts: Accounts) {}
    refresh(user) {
      return this.accounts.find(user);
    }
  }
  const { app, get, logs } = await serve(t, { classes: [Door, Accounts], refreshUser: Refresher });
  const accounts = app.container.get(Accounts);
  const headers = { cookie: (await get('/in')).cookie };

  for (const broken of [
    () => assert.fail('The database is down'),
    () => true,
    ({ id }) => ({ id }),
  ]) {
    accounts.find = broken;
    assert.equal((await get('/me', { headers })).status, 503);
  }
  assert.match(errorsIn(logs)[0].err.message, /database is down/);
  assert.match(errorsIn(logs)[2].err.message, /must give \{ id, roles \}/);
  accounts.find = (user) => user;
  assert.equal((await get('/me', { headers })).json.user.id, 1);

  accounts.find = () => undefined;
  assert.equal((await get('/me', { headers })).json.user, null);
  accounts.find = (user) => user;
  assert.equal((await get('/me', { headers })).json.user, null);
});

test('it.allows asks URL guards and closures, and no policy', async (t) => {
  const xml = `<guard pattern="/shop/items/*" role="buyer"/>
    <path pattern="/shop/list"><unavailable exceptRole="admin"/></path>
    <request ref="Shop.open"><policy class="Never"/></request>`;
  const files = {
    'views/menu.eta': "<%= ['Shop.item', 'Shop.list', 'Shop.open'].map(it.allows) %>",
  };
  const { get } = await serveWith(t, xml, { classes: [Shop, Door, Never], files });
  assert.equal((await get('/menu')).text, 'false,false,true');
  assert.equal((await get('/menu', { user: 'buyer' })).text, 'true,false,true');
  assert.equal((await get('/menu', { user: 'admin' })).text, 'false,true,true');
});

test('a guard on a service is a warning, unless a route leads to that service', async (t) => {
  @Service()
  class Payroll {
    @Roles('admin') pay() {}
  }
  const warningsWith = async (xml) =>
    warningsIn((await serveWith(t, xml, { classes: [Payroll] })).logs).map(({ msg }) => msg);
  assert.match(String(await warningsWith('')), /^Payroll.pay: "role admin" has no effect/);
  const route = '<request id="pay" path="/pay" handlerClass="Payroll" handlerMethod="pay"/>';
  assert.deepEqual(await warningsWith(route), []);
});

test('a pattern that repeats the context path or the proxy prefix gets a warning', async (t) => {
  const elements = `<guard pattern="/shop/a/*" role="admin"/>
    <path pattern="/app/shop"><timeout after="1s"/></path>
    <guard pattern="/app/*" role="admin"/>
    <guard pattern="/shopping/*" role="admin"/>`;
  const xml = `<foyer contextPath="/shop" proxyPrefix="/app">${elements}</foyer>`;
  const fixesWith = async (files) => {
    const { logs } = await serve(t, { files: { 'foyer.xml': xml, ...files } });
    return logs.flatMap(({ msg }) => /proxyPrefix: (\S+)/.exec(msg)?.[1] ?? []).sort();
  };
  assert.deepEqual(await fixesWith({}), ['/', '/*', '/a/*']);
  assert.deepEqual(await fixesWith({ 'public/shop/a/b.txt': '' }), ['/', '/*']);
});
