import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { forward, Get, Post, RequestMapping, Roles, SecureConnection } from 'foyer-mvc';
import { assertProblem, Echo, serveXml, statuses } from '../support.js';

@RequestMapping('/orders')
class Orders {
  @Get() list(ctx) {
    return { by: 'list', show: ctx.urlFor(Orders, 'show', { id: 7 }) };
  }
  @Get('/:id') show(ctx) {
    return { by: 'show', id: ctx.params.id };
  }
  @Post('/import') load() {
    return { by: 'load' };
  }
  draft() {
    return { by: 'draft' };
  }
}

@RequestMapping('/books')
@Roles('staff')
class Books {
  @Get('/list') list() {
    return {};
  }
  @Get('/close') @Roles('chief') close() {
    return {};
  }
}

@RequestMapping()
class Site {
  @Get('/pay') @SecureConnection() pay() {
    return {};
  }
  @Get('/hop') hop(ctx) {
    return forward(ctx.query.to);
  }
}

class Legacy {
  request() {
    return { by: 'request' };
  }
}

class Both extends Legacy {
  handleRequest() {
    return { by: 'handleRequest' };
  }
}

const classes = [Orders, Books, Site, Echo, Legacy, Both];
const start = (t, body, files) => serveXml(t, `<foyer>${body}</foyer>`, { classes, files });
const earlier = (body) => ({ 'WEB-INF/controller.xml': `<ejw>${body}</ejw>` });

describe('ref', () => {
  test('moves a route: links follow, the old path stops, and the rest stays', async (t) => {
    const site = await start(t, '<request ref="Orders.show" path="/order/:id"/>');
    assert.equal((await site.get('/order/3')).json.id, '3');
    assert.equal((await site.get('/orders')).json.show, '/order/7');
    assert.equal((await site.get('/orders/3')).status, 404);
    assert.equal((await site.post('/order/3')).status, 405);
  });

  test("replaces a class's prefix and keeps its guards", async (t) => {
    const site = await start(t, '<request ref="Books" path="/ledger"/>');
    assert.deepEqual(await statuses(site, '/ledger/list', 'staff'), [401, 200]);
    assert.deepEqual(
      await statuses(site, '/ledger/close', 'staff', 'staff,chief'),
      [401, 403, 200],
    );
    assert.deepEqual(await statuses(site, '/books/list', 'staff'), [404, 404]);
  });

  test('changes methods and the action', async (t) => {
    const site = await start(t, '<request ref="Orders.load" method="put, Patch" action="csv"/>');
    assert.equal((await site.send('PUT', '/orders/import?action=csv')).json.by, 'load');
    assert.equal((await site.send('PATCH', '/orders/import?action=csv')).json.by, 'load');
    assert.equal((await site.post('/orders/import?action=csv')).status, 405);
    assert.equal((await site.send('PUT', '/orders/import?action=xls')).json.by, undefined);
  });

  test('changes the handler, by class or by method', async (t) => {
    const site = await start(
      t,
      `<request ref="Orders.list" handlerMethod="draft"/>
       <request ref="Orders.load" handlerClass="Echo" handlerMethod="handleRequest"/>`,
    );
    assert.equal((await site.get('/orders')).json.by, 'draft');
    assert.equal((await site.post('/orders/import')).json.id, 'Orders.load');
  });

  test('disables routes, and a later layer can enable one again', async (t) => {
    const files = earlier('<request ref="Orders" disabled="true"/>');
    const site = await start(t, '<request ref="Orders.list" disabled="false"/>', files);
    assert.equal((await site.get('/orders/3')).status, 404);
    assert.equal((await site.get('/orders')).status, 200);
  });

  test('demands HTTPS, and lifts that demand', async (t) => {
    const site = await start(
      t,
      `<request ref="Orders.list" secureConnection="true"/>
       <request ref="Site.pay" secureConnection="false"/>`,
    );
    assert.equal((await site.get('/orders?a=1')).headers.location, 'https://127.0.0.1/orders?a=1');
    assert.equal((await site.get('/pay')).status, 200);
  });
});

describe('security', () => {
  const users = ['staff', 'chief', 'staff,chief', 'a', 'b', 'a,chief'];
  const cases = [
    [
      'Books.close',
      '<security role="a"/><security role="b"/>',
      [401, 403, 403, 403, 200, 200, 200],
    ],
    ['Books.close', '<security role="*"/>', [401, 200, 200, 200, 200, 200, 200]],
    ['Books.close', '<security open="true"/>', [200, 200, 200, 200, 200, 200, 200]],
    ['Books', '<security role="a"/>', [401, 403, 403, 403, 403, 403, 200]],
    ['Books', '<security open="true"/>', [401, 403, 200, 200, 403, 403, 200]],
    ['Books.list', '<security open="true"/>', [401, 403, 403, 200, 403, 403, 403]],
  ];
  for (const [ref, security, expected] of cases) {
    test(`${security} under ref="${ref}"`, async (t) => {
      const site = await start(t, `<request ref="${ref}">${security}</request>`);
      assert.deepEqual(await statuses(site, '/books/close', ...users), expected);
    });
  }

  const alias = (ref, more = '>') =>
    `<request id="alias" handlerClass="${ref.replace('.', '" handlerMethod="')}" ${more}</request>`;

  test("under id it adds to the handler's roles", async (t) => {
    const site = await start(t, alias('Books.list', '><security role="a"/>'));
    assert.deepEqual(await statuses(site, '/alias', 'a', 'staff', 'a,staff'), [401, 403, 403, 200]);
  });

  test('under id nothing loosens, and the log says so', async (t) => {
    const open = await start(t, alias('Books.list', '><security open="true"/>'));
    const insecure = await start(t, alias('Site.pay', 'secureConnection="false">'));
    assert.equal((await open.get('/alias')).status, 401);
    assert.equal((await insecure.get('/alias')).status, 302);
    for (const { logs } of [open, insecure]) assert.match(JSON.stringify(logs), /no-effect/);
  });

  test('what ref demands holds on other ways to the handler; what it loosens does not', async (t) => {
    const cases = [
      ['Orders.list', '><security role="a"/>', 401],
      ['Orders.list', 'disabled="true">', 404],
      ['Orders.list', 'secureConnection="true">', 302],
      ['Books.list', '><security open="true"/>', 401],
    ];
    for (const [ref, change, status] of cases) {
      const site = await start(t, `<request ref="${ref}" ${change}</request>`, earlier(alias(ref)));
      assert.equal((await site.get('/alias')).status, status, change);
    }
  });
});

describe('id', () => {
  const idAt = async (site, path) => (await site.get(path)).json.id;

  test('matches by last segment, by pattern or by regular expression', async (t) => {
    const site = await start(
      t,
      `<request id="default" handlerClass="Echo"/>
       <request id="extension" match="*.do" handlerClass="Echo"/>
       <request id="report" handlerClass="Echo"/>
       <request id="regex" match="/unused" matchRegExp="/\\p{Alpha}/\\d+" handlerClass="Echo"/>
       <request id="prefix" match="/p/*" handlerClass="Echo"/>
       <request id="exact" match="/p/1" handlerClass="Echo"/>
       <request id="path" path="/q/:name/edit" handlerClass="Echo"/>
       <request id="action" action="go" handlerClass="Echo"/>`,
      { 'public/robots.txt': 'robots' },
    );
    const expected = {
      '/report': 'report',
      '/a/b/report': 'report',
      '/report/b': 'default',
      '/xreport': 'default',
      '/a/b.do': 'extension',
      '/r/12': 'regex',
      '/r/12/x': 'default',
      '/unused': 'default',
      '/p/2': 'prefix',
      '/p/report': 'prefix',
      '/p/1': 'exact',
      '/q/a/edit': 'path',
      '/?action=go': 'action',
      '/exact': 'default',
      '/action': 'default',
    };
    for (const [path, id] of Object.entries(expected)) {
      assert.equal(await idAt(site, path), id, path);
    }
    assert.equal((await site.get('/robots.txt')).text, 'robots');
  });

  test('a regular expression sees the path below the context path', async (t) => {
    const xml = `<foyer contextPath="/app">
      <request id="r" matchRegExp="/r\\d" handlerClass="Echo"/></foyer>`;
    assert.equal(await idAt(await serveXml(t, xml, { classes }), '/app/r1'), 'r');
  });

  test('calls handleRequest, else request', async (t) => {
    const site = await start(
      t,
      '<request id="a" handlerClass="Both"/><request id="b" handlerClass="Legacy"/>',
    );
    assert.equal((await site.get('/a')).json.by, 'handleRequest');
    assert.equal((await site.get('/b')).json.by, 'request');
  });

  test('without a class goes to success, else home', async (t) => {
    const site = await start(
      t,
      `<url id="home" url="/orders"/>
       <request id="a"><forward key="success" url="/orders/5"/></request><request id="b"/>`,
    );
    assert.equal((await site.get('/a')).json.id, '5');
    assert.equal((await site.get('/b')).json.by, 'list');
  });

  test("changes an earlier layer's route, whose guards and parameters stay", async (t) => {
    const site = await start(
      t,
      `<request id="a" path="/new"><security role="late"/><parameter name="y" value="3"/></request>
       <parameter name="top" value="late"/>`,
      earlier(`<parameter name="top" value="early"/><parameter name="blank" value=""/>
        <request id="a" handlerClass="Echo"><security role="early"/>
          <parameter name="x" value="1"/><parameter name="y" value="2"/></request>`),
    );
    assert.deepEqual(await statuses(site, '/new', 'early', 'late'), [401, 403, 403]);
    assert.deepEqual((await site.get('/new', { user: 'early,late' })).json, {
      id: 'a',
      route: { x: '1', y: '3' },
      top: { top: 'late', blank: '' },
    });
    assert.equal((await site.get('/a')).status, 404);
  });
});

describe('guard', () => {
  const files = { 'public/docs/a.txt': 'a', 'public/docs/b.pdf': 'b', 'public/docsify.txt': 'c' };

  test('covers static files and forwards, and all that match apply', async (t) => {
    const guards = '<guard pattern="/docs/*" role="a, b"/><guard pattern="*.pdf" role="c"/>';
    const site = await start(t, guards, files);
    assert.deepEqual(await statuses(site, '/docs/a.txt', 'a', 'b', 'c'), [401, 200, 200, 403]);
    assert.deepEqual(await statuses(site, '/docs/b.pdf', 'a', 'c', 'a,c'), [401, 403, 403, 200]);
    assert.deepEqual(await statuses(site, '/hop?to=/docs/a.txt', 'a'), [401, 200]);
    assert.deepEqual(await statuses(site, '/docsify.txt'), [200]);
  });

  test('takes a path as the address bar shows it', async (t) => {
    const site = await serveXml(t, '<foyer><guard pattern="/caf%C3%A9/*" role="cook"/></foyer>', {
      files: { 'public/café/a.txt': 'a' },
    });
    assert.deepEqual(await statuses(site, '/caf%C3%A9/a.txt', 'cook'), [401, 200]);
  });

  test('refuses a pattern that could match no request', async () => {
    for (const pattern of ['/orders/:id', '/orders/{id}/*', '/?action=pay', '/a/../b', '/a\\b']) {
      const xml = `<foyer><guard pattern="${pattern}" role="a"/></foyer>`;
      await assertProblem(xml, 'bad-value', /no :parameter and no query/);
    }
  });

  test('demands a login or HTTPS, and no ref lifts it', async (t) => {
    const site = await start(
      t,
      `<guard pattern="/books/list" role="*"/><guard pattern="/orders/*" secureConnection="true"/>
       <request ref="Books.list"><security open="true"/></request>
       <request ref="Orders" secureConnection="false"/>`,
    );
    assert.deepEqual(await statuses(site, '/books/list', 'any'), [401, 200]);
    assert.deepEqual(await statuses(site, '/orders'), [302]);
  });
});

describe('mistakes', () => {
  const inRequest = (body) => `<request ref="Orders.list">${body}</request>`;
  const twice = (element) => element + element;
  const cases = [
    [inRequest('<securty role="a"/>'), 'unknown-element', /Did you mean "security"/],
    [inRequest('<security roles="a"/>'), 'unknown-attribute', /Did you mean "role"/],
    ['<security role="a"/>', 'unknown-element', /<foyer> has no element <security>/],
    ['<request ref="Orders" Disabled="true"/>', 'unknown-attribute', /Did you mean "disabled"/],
    ['<request ref="Orders" disabled="yes"/>', 'bad-value', /Write true or false/],
    ['<request path="/a"/>', 'missing-value', /either "ref".*or "id"/],
    ['<request ref="Orders" id="a"/>', 'bad-value', /Remove one/],
    ['<request ref="Orders.list" match="/a"/>', 'unknown-attribute', /with "path"/],
    ['<request ref="Orders.list" method="GET POST"/>', 'bad-value', /commas/],
    ['<request ref="Orders.lsit"/>', 'unknown-route', /Did you mean "Orders.list"/],
    ['<request id="a" handlerClass="Ecko"/>', 'unknown-class', /Did you mean "Echo"/],
    ['<request id="a" handlerClass="Orders" handlerMethod="drat"/>', 'unknown-method', /"draft"/],
    ['<request id="a" handlerClass="Echo" path="/a" match="/b"/>', 'bad-value', /both "path"/],
    ['<request id="a" handlerClass="Echo" match="/a*"/>', 'bad-value', /a prefix such as/],
    ['<request id="a" handlerClass="Echo" matchRegExp="/a("/>', 'bad-regex', /\/a\(/],
    [
      '<request id="a" handlerClass="Echo" path="/orders" method="GET"/>',
      'route-conflict',
      /Orders/,
    ],
    [twice('<request id="a" handlerClass="Echo"/>'), 'duplicate-id', /"a" is used twice/],
    [
      twice('<parameter name="a" value="1"/>'),
      'duplicate-id',
      /"a" is already set at foyer\.xml:1:/,
    ],
    [inRequest('<security/>'), 'missing-value', /needs role="name", or open="true"/],
    [inRequest('<security open="false"/>'), 'missing-value', /needs role/],
    [inRequest('<security role=""/>'), 'missing-value', /is empty/],
    [inRequest('<security role="a,b"/>'), 'bad-value', /one <security> for each role/],
    [inRequest('<security role="a" open="true"/>'), 'bad-value', /both be open/],
    [inRequest('<security role="a"/><security open="true"/>'), 'bad-value', /both be open/],
    ['<guard pattern="/a/*"/>', 'missing-value', /protects nothing/],
    ['<guard pattern="/a/*" secureConnection="false"/>', 'missing-value', /protects nothing/],
    ['<guard pattern="/a/*" role=" , "/>', 'bad-value', /Write roles/],
    ['<guard pattern="a/*" role="a"/>', 'bad-value', /a prefix such as/],
  ];
  for (const [body, code, message] of cases) {
    test(body, () => assertProblem(`<foyer>${body}</foyer>`, code, message, { classes }));
  }
});
