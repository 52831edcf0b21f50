// What the reports say of route controls.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Get, Limits, Policy, Post, RateLimit, RequestMapping, Roles } from 'foyer-mvc';
import { Service, SetHeader, Timeout, Use } from 'foyer-mvc';
import { explanationOf } from '#src/cli/reports/explanation.js';
import { openApiOf } from '#src/cli/reports/openapi.js';
import { findOpenings } from '#src/cli/reports/openings.js';
import { describeChanges } from '#src/model/changes.js';
import { Problems } from '#src/model/problems.js';
import { filter, Mark } from '../config/web-app/descriptor.js';
import { applicationWith, foyer as run, inspect, lines } from './support.js';

@Service()
class Ledger {
  ownerOf() {}
}
@Service()
class FakeLedger extends Ledger {}
@Service()
class Mailer {}
@Service()
class LogMailer {}
@Service()
class Accounts {
  refresh(user) {
    return user;
  }
}
@Service()
class FrozenAccounts extends Accounts {}

@Service()
class Owns {
  constructor(readonly ledger: Ledger) {}
  allows() {}
}
class Anybody {
  allows() {}
}
class Audit {
  doFilter() {}
}
class Idle {
  doFilter() {}
}

@RequestMapping('/orders')
class Orders {
  constructor(readonly mailer: Mailer) {}

  @Get('/:id') @Policy(Owns) @SetHeader('X-Robots-Tag', 'none') show() {}

  @Post()
  @RateLimit({ to: 5, per: '1m' })
  @Timeout('5s')
  @Limits({ body: '2MB' })
  @Use(Audit)
  add() {}

  @Get() @Roles('clerk') list() {}
}

const services = [Ledger, FakeLedger, Mailer, LogMailer, Accounts, FrozenAccounts];
const classes = [Orders, Owns, Anybody, Audit, Idle, Mark, ...services];
const foyer = (content) => `<foyer>${content}</foyer>`;
const onPath = (pattern, content) => foyer(`<path pattern="${pattern}">${content}</path>`);
const onRoute = (ref, content) => foyer(`<request ref="${ref}">${content}</request>`);
const swap = (type, other) => foyer(`<service type="${type}" class="${other}"/>`);

/** The application without the last of the layers, and with it. */
async function deploy(...layers) {
  const files = Object.fromEntries(layers.map((text, index) => [`${index}.xml`, text]));
  const config = Object.keys(files);
  const inspection = await inspect({ classes, files, config, refreshUser: Accounts });
  const after = await inspection.deploy();
  return [await inspection.check(inspection.files.slice(0, -1), new Problems()), after];
}

const closed = onPath('/*', '<unavailable/>');

/** By name: the layers, and what the last one opens. */
const openings = {
  'removing a policy': [
    [onRoute('Orders.show', '<policy remove="true"/>')],
    'Orders.show: no longer behind policy Owns',
  ],
  'one policy for another': [
    [onRoute('Orders.show', '<policy class="Owns" remove="true"/><policy class="Anybody"/>')],
    'Orders.show: no longer behind policy Owns; now behind policy Anybody',
  ],
  'swapping a policy as a service': [
    [swap('Owns', 'Anybody')],
    'Orders.show: policy Owns is swapped for Anybody',
  ],
  'swapping what a policy asks': [
    [swap('Ledger', 'FakeLedger')],
    'Orders.show: policy Owns depends on Ledger, which is swapped for FakeLedger',
  ],
  'swapping a filter': [[swap('Audit', 'Idle')], 'Orders.add: filter Audit is swapped for Idle'],
  'swapping the class that refreshes users': [
    [swap('Accounts', 'FrozenAccounts')],
    'Orders.list: the class that finds users is swapped for FrozenAccounts',
    'Orders.show: the class that finds users is swapped for FrozenAccounts',
  ],
  "another class for a web.xml's filter": [
    [
      `<web-app>${filter('auth', { 'url-pattern': '/orders' })}</web-app>`,
      `<web-app>${filter('auth', undefined, { 'filter-class': 'Idle' })}</web-app>`,
    ],
    'Orders.add: the filter auth is swapped for Idle',
    'Orders.list: the filter auth is swapped for Idle',
  ],
  'removing a filter': [
    [onRoute('Orders.add', '<filter remove="true"/>')],
    'Orders.add: no longer behind filter Audit; now behind rate limit 5 per 1m by ip',
  ],
  'a shorter window': [
    [onRoute('Orders.add', '<rateLimit to="5" per="30s"/>')],
    'Orders.add: no longer behind rate limit 5 per 1m by ip; now behind rate limit 5 per 30s by ip, filter Audit',
  ],
  'exempting a route from maintenance': [
    [closed, onRoute('Orders.list', '<unavailable remove="true"/>')],
    'Orders.list: no longer behind <unavailable>; now behind role clerk',
  ],
  'a lower limit': [[onRoute('Orders.add', '<rateLimit to="4" per="1m"/>')]],
  'one more policy': [[onRoute('Orders.show', '<policy class="Anybody"/>')]],
  'opening the roles of a route with a policy': [
    [onRoute('Orders.show', '<security open="true"/>')],
  ],
  'closing for maintenance': [[closed]],
  'removing a timeout': [[onRoute('Orders.add', '<timeout remove="true"/>')]],
  'swapping a service that no guard asks': [[swap('Mailer', 'LogMailer')]],
  'a swap that was there before': [[swap('Owns', 'Anybody'), foyer('')]],
};

describe('diff on', () => {
  for (const [name, [layers, ...expected]] of Object.entries(openings)) {
    test(name, async () => {
      const found = findOpenings(...(await deploy(...layers)));
      assert.deepEqual(found.map(({ target, reason }) => `${target}: ${reason}`).sort(), expected);
    });
  }
});

test('diff and the reload log name the control that changed', async () => {
  const [before, after] = await deploy(
    onRoute('Orders.show', '<header name="X-Robots-Tag" remove="true"/>'),
  );
  assert.deepEqual(describeChanges(before.model, after.model), [
    'changed route Orders.show, controls: header X-Robots-Tag: none -> none',
  ]);
});

test('diff and the reload log see a change of retryAfter, and a declared role', async () => {
  const closedFor = (time) => onRoute('Orders.list', `<unavailable retryAfter="${time}"/>`);
  const changes = async (...layers) => {
    const [before, after] = await deploy(...layers);
    return describeChanges(before.model, after.model).join('; ');
  };
  assert.match(await changes(closedFor('1m'), closedFor('1h')), /after 1m\) -> .*after 1h\)$/);
  assert.equal(await changes(foyer('<role name="clerk"/>')), 'added role clerk');
});

test('explain lists guards and other controls in the order in which a request meets them', async () => {
  const [, deployed] = await deploy(onPath('/orders/*', '<unavailable/><timeout after="2s"/>'));
  const { guards, controls } = explanationOf(deployed, 'POST', '/orders');
  assert.deepEqual(
    guards.map(({ text }) => text),
    ['unavailable'],
  );
  assert.deepEqual(
    controls.map(({ text }) => text),
    ['rate limit 5 per 1m by ip', 'body limit 2MB', 'timeout 2s', 'filter Audit'],
  );
});

test('openapi lists the statuses with which the controls refuse', async () => {
  const [, deployed] = await deploy(foyer(''));
  const document = JSON.parse(
    JSON.stringify(openApiOf(deployed, { title: 'Orders', version: '1' }).document),
  );
  assert.deepEqual(await new Validator().validate(document), { valid: true });
  const statusesOf = ({ responses }) => Object.keys(responses).join(' ');
  assert.equal(statusesOf(document.paths['/orders'].post), '413 429 503 default');
  assert.equal(statusesOf(document.paths['/orders/{id}'].get), '400 401 403 default');
});

test('routes has a column for the controls that are no guards', async () => {
  const root = applicationWith({
    'app/parts.js': 'export class Front { handleRequest() {} }\nexport class Owns { allows() {} }',
    'foyer.xml': lines(
      '<foyer>',
      '<request id="front" path="/" handlerClass="Front"><policy class="Owns"/></request>',
      '<path pattern="/*"><rateLimit to="9" per="1s"/></path>',
      '</foyer>',
    ),
  });
  const table = lines(
    'METHOD  PATH  ROUTE  GUARDS       CONTROLS                   ORIGIN',
    'ANY     /     front  policy Owns  rate limit 9 per 1s by ip  foyer.xml:2, foyer.xml:3',
    '',
    '1 route.',
  );
  assert.equal((await run(root, 'routes')).stdout, table);
});

test('diff says that an old path redirects, not that it is open', async () => {
  const [before, after] = await deploy(
    foyer('<request ref="Orders.show" path="/purchases/:id" redirectOld="true"/>'),
  );
  assert.deepEqual(describeChanges(before.model, after.model), [
    'changed route Orders.show, path: /orders/:id -> /purchases/:id',
    'added route Orders.show (old path): GET /orders/:id (redirects to Orders.show)',
  ]);
});
