import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { needsDialect, pagesDialect } from '../support/extensions.js';
import { folderWith } from '../support/folders.js';
import { applicationWith, foyer, lines, runIn } from './support.js';

const bank = applicationWith({
  'app/main.js': `import { bootstrap } from 'foyer-mvc';
    console.log('Loading');
    setInterval(() => {}, 1000);
    await bootstrap({ contextPath: '/bank', users: { authenticate() {} } });
    console.log('STARTED');`,
  'app/parts.js': `class Noisy {
      constructor() { console.log('STARTED'); }
      init() { console.log('STARTED'); }
    }
    export class Accounts extends Noisy { doGet() {} doPost() {} }
    export class Front extends Noisy { handleRequest() {} }
    export class Audit extends Noisy { doFilter() {} contextInitialized() {} }`,
  'WEB-INF/web.xml': `<web-app>
    <servlet><servlet-name>accounts</servlet-name><servlet-class>com.bank.Accounts</servlet-class></servlet>
    <servlet-mapping><servlet-name>accounts</servlet-name><url-pattern>/accounts/*</url-pattern></servlet-mapping>
    <filter><filter-name>audit</filter-name><filter-class>Audit</filter-class></filter>
    <filter-mapping><filter-name>audit</filter-name><url-pattern>/*</url-pattern></filter-mapping>
    <security-constraint>
      <web-resource-collection><url-pattern>/accounts/*</url-pattern><http-method>POST</http-method></web-resource-collection>
      <auth-constraint><role-name>teller</role-name></auth-constraint>
    </security-constraint>
    <login-config><auth-method>BASIC</auth-method></login-config>
    <listener><listener-class>Audit</listener-class></listener>
  </web-app>`,
  'foyer.xml': '<foyer><request id="front" match="*.do" handlerClass="Front"/></foyer>',
  'move.xml': '<foyer><request ref="accounts" path="/konten/*"/></foyer>',
  'off.xml': '<foyer><request ref="front" disabled="true"/></foyer>',
  'nothing.xml': '<foyer/>',
  'wrong.xml': '<foyer>\n<request ref="acounts"/>\n<gard/></foyer>',
  'page.xml': '<vroom-config><webpage uri=".*"><script>if (</script></webpage></vroom-config>',
});

test('routes is a table, with a row for each set of guards', async () => {
  const { code, stdout } = await foyer(bank, 'routes --config off.xml');
  const table = lines(
    'METHOD  PATH         ROUTE     GUARDS       ORIGIN',
    'ANY     *.do         front     disabled     foyer.xml:1, off.xml:1',
    'GET     /accounts/*  accounts  -            WEB-INF/web.xml:2, WEB-INF/web.xml:3',
    'POST    /accounts/*  accounts  role teller  WEB-INF/web.xml:2, WEB-INF/web.xml:3, WEB-INF/web.xml:7',
    '',
    '3 routes below /bank.',
  );
  assert.deepEqual([code, stdout], [0, table]);
});

test('--config comes after FOYER_CONFIG, and --entry stands in for main', async () => {
  const env = { FOYER_CONFIG: 'move.xml' };
  const { json } = await foyer(bank, 'routes --json --entry app/main --config off.xml', env);
  assert.deepEqual(
    json.routes.map(({ path, disabled }) => `${path} ${disabled}`),
    ['*.do true', '/konten/* false', '/konten/* false'],
  );
});

test('explain takes a URL as a browser shows it', async () => {
  const { code, stdout } = await foyer(bank, 'explain post http://localhost/bank/accounts/é#top');
  const explanation = lines(
    'POST http://localhost/bank/accounts/é#top',
    '',
    '  Route       accounts                           WEB-INF/web.xml:2',
    '              calls Accounts.doPost',
    '              path /accounts/*                   WEB-INF/web.xml:3',
    '              method POST                        WEB-INF/web.xml:2',
    '  Beats       accounts at /accounts/*: only GET  WEB-INF/web.xml:2',
    '  Guards      role teller                        WEB-INF/web.xml:7',
    '  Cross-site  refused',
    '  Filters     audit                              WEB-INF/web.xml:5',
  );
  assert.deepEqual([code, stdout], [0, explanation]);
});

test('explain traces a 404 to the file that disabled the route', async () => {
  const { stdout } = await foyer(bank, 'explain GET /bank/a.do --config off.xml');
  assert.match(stdout, /Answer +404.*\n +Passed over +front at \*\.do: disabled by off\.xml:1/);
});

test('a warning does not fail check', async () => {
  const { code, stdout } = await foyer(bank, 'check');
  assert.match(stdout, /^WEB-INF\/web\.xml:7:\d+ {2}warning \[uncovered-methods\]\n {2}The/);
  assert.match(stdout, /\n0 problems, 1 warning\.\n$/);
  assert.equal(code, 0);
});

test(
  'check reports every problem at once, those of pages too',
  needsDialect(pagesDialect),
  async () => {
    const { code, json } = await foyer(bank, 'check --json --config wrong.xml --config page.xml');
    const found = json.problems.map(({ place, code }) => `${place} ${code}`);
    assert.deepEqual(found.sort(), [
      'page.xml:1:33 bad-script',
      'wrong.xml:2:1 unknown-route',
      'wrong.xml:3:1 unknown-element',
    ]);
    assert.deepEqual([code, json.warnings.length], [1, 1]);
  },
);

test('check --syntax needs no application', async () => {
  const folder = folderWith({
    'a.xml': '<foyer><request ref="Any"/></foyer>',
    'b.xml': '<web-app>',
  });
  assert.equal((await foyer(folder, 'check --syntax a.xml')).code, 0);
  const { code, stdout } = await foyer(folder, 'check --syntax a.xml b.xml');
  assert.match(stdout, /^b\.xml:1:\d+ {2}problem [^]*\n1 problem, 0 warnings\.\n$/);
  assert.equal(code, 1);
});

test('the other reports refuse an application that would not start', async () => {
  for (const args of ['routes --config wrong.xml', 'diff wrong.xml']) {
    const { code, stdout, stderr } = await foyer(bank, args);
    assert.match(stderr, /wrong\.xml:2:1 {2}problem.*\n.*Did you mean "accounts"/);
    assert.deepEqual([code, stdout], [1, '']);
  }
});

test('diff lists the changes and what they open', async () => {
  const { code, stdout } = await foyer(bank, 'diff move.xml');
  assert.match(
    stdout,
    /^move\.xml makes .*\n\n {2}~ route accounts.*\/accounts\/\* -> \/konten\/\*\n/,
  );
  const openings = lines(
    'It opens:',
    '',
    '  POST /konten/* reaches Accounts.doPost',
    '    no longer behind role teller (as at /accounts/*)',
  );
  assert.ok(stdout.endsWith(openings), stdout);
  assert.equal(code, 1);

  const same = await foyer(bank, 'diff nothing.xml');
  assert.deepEqual([same.code, same.stdout], [0, 'nothing.xml changes nothing.\n']);
});

test('diff takes a file that is in use, even one that the others need', async () => {
  const { code, stdout } = await foyer(bank, 'diff foyer.xml --config off.xml');
  assert.match(stdout, /\+ route front[^]*It opens nothing/);
  assert.equal(code, 0);
});

test('openapi names what it has to leave out', async () => {
  const { code, json, stderr } = await foyer(bank, 'openapi');
  assert.deepEqual(json.servers, [{ url: '/bank' }]);
  const { security } = json.paths['/accounts/{rest}'].post;
  assert.deepEqual(security, [{ session: ['teller'] }, { basic: ['teller'] }]);
  assert.match(stderr, /OpenAPI cannot describe front at \*\.do/);
  assert.equal(code, 0);
});

test('no report listens, builds a class or lets the application print into it', async (t) => {
  const taken = createServer().listen(0, '127.0.0.1');
  await once(taken, 'listening');
  t.after(() => taken.close());
  const env = { HOST: '127.0.0.1', PORT: String(taken.address().port) };

  for (const args of ['routes', 'explain GET /bank/a.do', 'check', 'diff off.xml', 'openapi']) {
    const { code, json, stderr } = await foyer(bank, `${args} --json`, env);
    assert.equal(typeof json, 'object');
    assert.match(stderr, /^Loading\n/);
    assert.doesNotMatch(stderr, /STARTED/);
    assert.equal(code, 0);
  }
  const started = await runIn(bank, process.execPath, [join(bank, 'app/main.js')], env);
  assert.match(started.stdout, /STARTED/);
  assert.equal(started.code, 1);
});
