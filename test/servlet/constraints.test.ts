import assert from 'node:assert/strict';
import { test } from 'node:test';
import { forward } from 'foyer-mvc';
import { statuses } from '../config/support.js';
import {
  answerTo,
  assertReported,
  basicLogin,
  constraint,
  deploy,
  servlet,
  warningsOf,
  xml,
} from '../config/web-app/descriptor.js';

const transport = 'CONFIDENTIAL';
const guarded = (t, parts, options) =>
  deploy(t, [...parts, servlet('all', '/'), basicLogin], options);

/** Each row is `method path user answer`, with `-` for nobody. */
async function assertAnswers(site, rows, secure = false) {
  for (const row of rows) {
    const [method, path, name, expected] = row.split(' ');
    const user = name === '-' ? undefined : name;
    assert.equal(
      String((await answerTo(site, method, path, { user, secure })).answer),
      expected,
      row,
    );
  }
}

test('only the constraints of the best-matching pattern apply', async (t) => {
  const site = await guarded(t, [
    constraint('/', { roles: ['rest'] }),
    constraint('*.do', { roles: ['action'] }),
    constraint('/a/*', { roles: ['short'] }),
    constraint('/a/b/*', { roles: ['long'] }),
    constraint('/a/b/c.do', { roles: ['exact'] }),
    constraint(''),
  ]);
  const owners = {
    '/a/b/c.do': 'exact',
    '/a/b/d.do': 'long',
    '/a/b': 'long',
    '/a/bc': 'short',
    '/about.do': 'action',
    '/about': 'rest',
  };
  for (const [path, owner] of Object.entries(owners)) {
    for (const user of new Set(Object.values(owners))) {
      await assertAnswers(site, [`GET ${path} ${user} ${user === owner ? 200 : 403}`]);
    }
  }
  await assertAnswers(site, ['GET / - 200', 'GET /x/../a;v=1//%62/ short 403']);
});

test('constraints on one pattern add up to the most lenient, unless one admits nobody', async (t) => {
  const site = await guarded(t, [
    constraint(['/union', '/open', '/closed', '/users'], { roles: ['clerk'], transport }),
    constraint('/union', { roles: ['admin'], transport: 'INTEGRAL' }),
    constraint(['/open', '/closed'], { transport: 'NONE' }),
    constraint('/closed', { roles: [] }),
    constraint('/users', { roles: ['**'] }),
  ]);
  await assertAnswers(
    site,
    ['GET /union clerk 200', 'GET /union admin 200', 'GET /union other 403', 'GET /union - 401'],
    true,
  );
  await assertAnswers(site, [
    'GET /union - https',
    'POST /union admin https',
    'GET /open - 200',
    'GET /closed clerk 403',
    'GET /closed - 403',
    'GET /users other 200',
    'GET /users - 401',
  ]);
});

test('the role * is every declared role, and ** can be declared as an ordinary one', async (t) => {
  const site = await guarded(t, [
    constraint('/star', { roles: ['*'] }),
    constraint('/stars', { roles: ['**'] }),
    ...['clerk', '**'].map((role) => xml({ 'security-role': { 'role-name': role } })),
  ]);
  await assertAnswers(site, [
    'GET /star clerk 200',
    'GET /star other 403',
    'GET /stars clerk 403',
    'GET /stars ** 200',
  ]);
});

test('the role * admits nobody where none is declared, and does not exclude others', async (t) => {
  const site = await guarded(t, [
    constraint(['/a', '/b'], { roles: ['*'] }),
    constraint('/b', { roles: ['clerk'] }),
  ]);
  await assertAnswers(site, ['GET /a - 401', 'GET /a clerk 403', 'GET /b clerk 200']);
  assertReported(warningsOf(site), [[2, 'no-effect', /write \*\* for anyone/]]);
});

const partial = [
  constraint('/listed', { roles: ['admin'], methods: ['get'] }),
  constraint('/omitted', { roles: ['admin'], omitted: ['GET', 'PUT'] }),
  constraint('/omitted', { roles: ['admin'], methods: ['PUT'] }),
];

test('uncovered methods are open, and start-up names them', async (t) => {
  const site = await guarded(t, partial);
  await assertAnswers(site, [
    'GET /listed - 401',
    'POST /listed - 200',
    'GET /omitted - 200',
    'PUT /omitted - 401',
    'PROPFIND /omitted - 401',
  ]);
  assertReported(warningsOf(site), [
    [
      2,
      'uncovered-methods',
      /\/listed leave HEAD, POST, PUT, PATCH, DELETE, OPTIONS and unlisted methods open/,
    ],
    [3, 'uncovered-methods', /\/omitted leave GET open/],
  ]);
});

test('deny-uncovered-http-methods closes them, on constrained paths only', async (t) => {
  const site = await guarded(t, [...partial, '<deny-uncovered-http-methods/>']);
  await assertAnswers(site, [
    'GET /listed admin 200',
    'POST /listed admin 403',
    'GET /omitted - 403',
    'POST /other - 200',
  ]);
  assertReported(warningsOf(site), []);
});

test('start-up warns where a narrower constraint drops the HTTPS or the roles of a wider one', async (t) => {
  const site = await guarded(t, [
    constraint('/*', { transport }),
    constraint('/private/*', { roles: ['admin'] }),
    constraint('/private/logo.png'),
    constraint('/kept/*', { roles: ['admin'], transport }),
    constraint('/kept/clerks/*', { roles: ['clerk'], transport }),
    constraint('/closed/*', { roles: [] }),
    constraint('/kept/half', { roles: ['admin'], transport, omitted: ['POST'] }) +
      constraint('/kept/half', { transport, methods: ['POST'] }),
  ]);
  await assertAnswers(site, ['GET /other - https', 'GET /private/a admin 200']);
  assertReported(warningsOf(site), [
    [
      3,
      'weaker-constraint',
      /\/private\/\* drops what \/\* demands at WEB-INF\/web.xml:2:\d+ \(HTTPS\)/,
    ],
    [4, 'weaker-constraint', /role admin.*repeat its <auth-constraint>/],
    [8, 'weaker-constraint', /drops for POST what \/kept\/\* demands/],
  ]);
});

test('start-up warns of a constraint that a wider pattern always beats', async (t) => {
  const site = await guarded(t, [
    constraint('/*', { transport }),
    constraint('*.do', { roles: ['admin'], transport }),
  ]);
  await assertAnswers(site, ['GET /a.do - 200'], true);
  assertReported(warningsOf(site), [[3, 'no-effect', /\*\.do never apply/]]);
});

test("constraints hold for clients' requests, files and pages too, and not for forwards", async (t) => {
  class Door {
    doGet() {
      return forward('/inner/a.txt');
    }
  }
  const parts = [
    servlet('door', '/door', { 'servlet-class': 'Door' }),
    constraint(['/inner/*', '*.jsp', '/docs/index.html'], { roles: [] }),
  ];
  const files = {
    'public/inner/a.txt': 'inner',
    'public/docs/index.html': '',
    'views/pages/a.eta': '',
  };
  const site = await deploy(t, parts, { classes: [Door], files });
  await assertAnswers(site, [
    'GET /inner/a.txt - 403',
    'GET /a.jsp - 403',
    'GET /a - 403',
    'GET /docs/ - 403',
    'GET /door - 200',
  ]);
});

test('a page below a closed /* is open once all its spellings are', async (t) => {
  const parts = [constraint('/*', { roles: [] }), constraint(['/half.jsp', '/both.jsp', '/both'])];
  const files = { 'views/pages/half.eta': '', 'views/pages/both.eta': '' };
  await assertAnswers(await deploy(t, parts, { files }), [
    'GET /half.jsp - 403',
    'GET /both.jsp - 200',
  ]);
});

test("a later descriptor adds to an earlier one's constraints, and never loosens them", async (t) => {
  const later = [constraint('/admin/*', { roles: ['auditor'] }), constraint('/admin/open/*')];
  const site = await deploy(t, [servlet('all', '/'), constraint('/admin/*', { roles: ['boss'] })], {
    config: ['WEB-INF/web.xml', 'later.xml'],
    files: { 'later.xml': `<web-app>${later.join('')}</web-app>` },
  });
  const users = ['boss', 'auditor', 'boss,auditor'];
  assert.deepEqual(await statuses(site, '/admin/a', ...users), [401, 403, 403, 200]);
  assert.deepEqual(await statuses(site, '/admin/open/a', ...users), [401, 200, 403, 200]);
});
