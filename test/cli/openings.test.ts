import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Get, Post, RequestHandler, RequestMapping, Roles, SecureConnection } from 'foyer-mvc';
import { findOpenings } from '#src/cli/reports/openings.js';
import { basicLogin, constraint, Echo, filter, Mark } from '../config/web-app/descriptor.js';
import { servlet, users, xml } from '../config/web-app/descriptor.js';
import { needsDialect, pagesDialect } from '../support/extensions.js';
import { projectWith } from '../support/folders.js';
import { inspect } from './support.js';

@RequestMapping('/admin')
class Admin {
  @Get('/report') report() {}
  @Get('/docs/:name') read() {}
  @Post('/purge') purge() {}
}

@RequestMapping('/shop')
class Shop {
  @Get() list() {}
  @Post('/order') order() {}
  @Get('/stock') @Roles('clerk', 'boss') stock() {}
  @Get('/account') @Roles() account() {}
  @Get('/pay') @SecureConnection() pay() {}
  @Get('/prices.txt') @Roles('boss') prices() {}
}

class Spare extends RequestHandler {
  handleRequest() {}
  check() {}
}

const files = {
  'views/pages/about.eta': 'About',
  'views/pages/admin/secret.eta': 'Secret',
  'views/oops.eta': 'Oops',
  'public/admin/plan.txt': 'Plan',
  'public/shop/prices.txt': 'Prices',
};

const foyer = (...parts) => `<foyer>${parts.join('')}</foyer>`;
const webApp = (...parts) => `<web-app>${parts.join('')}</web-app>`;
const rule = (pattern, action) =>
  `<vrd-config><request pattern="${pattern}">${action}</request></vrd-config>`;
const calling = (name, results = '') => {
  const [type, method] = name.split('.');
  return `<invocation bean-class="${type}" method-name="${method}">${results}</invocation>`;
};
const event = (uri, type, method) => `<vroom-config><webpage uri="${uri}" bean-class="${type}">
  <element id="go"><event type="click" method="${method}"/></element></webpage></vroom-config>`;
const forwarding = (path, url) =>
  foyer(`<request id="short" path="${path}"><forward key="success" url="${url}"/></request>`);
const errorPage = (location) => webApp(xml({ 'error-page': { 'error-code': 404, location } }));
const alias = (path, method, more = '') =>
  foyer(
    `<request id="alias" path="${path}" handlerClass="Admin" handlerMethod="${method}" ${more}/>`,
  );
const roles = (ref, ...names) =>
  foyer(
    `<request ref="${ref}">`,
    ...names.map((name) => `<security role="${name}"/>`),
    '</request>',
  );
const moved = (ref, path) => foyer(`<request ref="${ref}" path="${path}"/>`);

const guarded = foyer('<guard pattern="/admin/*" role="admin"/>');
const constrained = webApp(basicLogin, constraint('/admin/*', { roles: 'admin' }));
const filtered = webApp(filter('auth', { 'url-pattern': '/admin/*' }));

/** What the last of the layers opens, a line each. */
async function openedBy(layers, options = {}) {
  const named = Object.fromEntries(layers.map((text, index) => [`${index}.xml`, text]));
  const inspection = await inspect({
    classes: [Admin, Shop, Spare, Echo, Mark],
    users,
    config: Object.keys(named),
    files: { ...files, ...named },
    ...options,
  });
  const before = await inspection.deploy(inspection.files.slice(0, -1));
  return findOpenings(before, await inspection.deploy()).map(
    ({ methods, path, target, reason }) => `${methods} ${path} > ${target}: ${reason}`,
  );
}

/** By name: the layers, and how each opening that the last one makes begins. */
const opening = {
  'removing the roles': [
    [foyer('<request ref="Shop.stock"><security open="true"/></request>')],
    'GET /shop/stock > Shop.stock: no longer behind role clerk or boss',
  ],
  'accepting one more role': [
    [roles('Shop.stock', 'clerk', 'boss', 'guest')],
    'GET /shop/stock > Shop.stock: no longer behind role clerk or boss; now behind role clerk or boss or guest',
  ],
  'swapping a role': [[roles('Shop.prices', 'clerk')], 'GET /shop/prices.txt > Shop.prices'],
  'dropping the login': [
    [foyer('<request ref="Shop.account"><security open="true"/></request>')],
    'GET /shop/account > Shop.account: no longer behind a login',
  ],
  'dropping HTTPS': [
    [foyer('<request ref="Shop.pay" secureConnection="false"/>')],
    'GET /shop/pay > Shop.pay: no longer behind HTTPS',
  ],
  'moving a route out from under a URL guard': [
    [guarded, moved('Admin.report', '/report')],
    'GET /report > Admin.report: no longer behind role admin (as at /admin/report)',
  ],
  'moving a class out from under a constraint': [
    [constrained, moved('Admin', '/staff')],
    'GET /staff/report > Admin.report',
    'GET /staff/docs/:name > Admin.read',
    'POST /staff/purge > Admin.purge',
  ],
  'moving a route out from under a filter': [
    [filtered, moved('Admin.report', '/report')],
    'GET /report > Admin.report: no longer behind the filter auth',
  ],
  'moving a route out from under a dispatch rule': [
    [rule('/admin/.*', calling('Spare.check')), moved('Admin.report', '/report')],
    'GET /report > Admin.report: no longer behind the dispatch rule that calls Spare.check',
  ],
  'moving a route that a redirect kept out of reach': [
    [rule('/admin/.*', '<response url="/" redirect="true"/>'), moved('Admin.report', '/report')],
    'GET /report > Admin.report: no longer behind the dispatch rule /admin/.*',
  ],
  'moving a route of which one value was guarded': [
    [foyer('<guard pattern="/admin/docs/pay" role="boss"/>'), moved('Admin.read', '/d/:name')],
    'GET /d/pay > Admin.read: no longer behind role boss (as at /admin/docs/pay)',
  ],
  'moving a route out from under a guard on an extension': [
    [foyer('<guard pattern="*.pdf" role="boss"/>'), moved('Admin.read', '/d/:name/raw')],
    'GET /d/:name.pdf/raw > Admin.read: no longer behind role boss',
  ],
  'moving a route that hid a file': [
    [moved('Shop.prices', '/prices')],
    'GET /shop/prices.txt > the file /shop/prices.txt: no longer behind role boss',
  ],
  'moving a route that hid a page': [
    [
      foyer(
        '<request id="h" path="/about{.jsp}" handlerClass="Spare"><security role="boss"/></request>',
      ),
      moved('h', '/h'),
    ],
    'GET,POST /about.jsp > the view pages/about: no longer behind role boss',
  ],
  'an alias outside a URL guard': [
    [guarded, alias('/r', 'report', 'method="GET"')],
    'GET /r > Admin.report: no longer behind role admin',
  ],
  'an alias by action': [
    [guarded, alias('/', 'report', 'method="GET" action="r"')],
    'GET /?action=r > Admin.report',
  ],
  'an alias by last segment': [
    [guarded, foyer('<request id="r" handlerClass="Admin" handlerMethod="report" method="GET"/>')],
    'GET /r > Admin.report',
  ],
  'an alias by regular expression': [
    [
      guarded,
      alias('', 'report', 'method="GET"').replace(
        'path=""',
        'matchRegExp="/(admin/r|r[0-9]\\d{2})"',
      ),
    ],
    'GET /r011 > Admin.report',
  ],
  'an alias by a regular expression for which no path can be guessed': [
    [guarded, alias('', 'report', 'method="GET"').replace('path=""', 'matchRegExp="/\\p{Lu}+"')],
    'GET ~/\\p{Lu}+ > Admin.report',
  ],
  'an alias by a regular expression whose first paths another route takes': [
    [
      guarded,
      foyer(
        '<request id="r" matchRegExp="/[a-b]dmin/docs/\\w+" handlerClass="Admin" handlerMethod="report" method="GET"/>',
      ),
    ],
    'GET ~/[a-b]dmin/docs/\\w+ > Admin.report',
  ],
  'an alias by prefix whose short paths other routes take': [
    [
      guarded,
      foyer('<request id="s" path="/r{/:any}" handlerClass="Spare"/>'),
      alias('/r/*', 'report', 'method="GET"'),
    ],
    'GET /r/*/*/*/*/*/*/*/*/*/*/*/* > Admin.report',
  ],
  'an alias by a regular expression of which one letter leaves the guard': [
    [
      guarded,
      foyer(
        '<request id="r" matchRegExp="/[ab]dmin/r" handlerClass="Admin" handlerMethod="report" method="GET"/>',
      ),
    ],
    'GET /bdmin/r > Admin.report',
  ],
  'the default route as an alias': [
    [guarded, foyer('<request id="default" handlerClass="Admin" handlerMethod="report"/>')],
    'GET,POST,PUT,PATCH,DELETE /* > Admin.report',
  ],
  'giving an open route a guarded handler': [
    [guarded, foyer('<request ref="Shop.list" handlerClass="Admin" handlerMethod="report"/>')],
    'GET /shop > Admin.report',
  ],
  'moving a route out from under a guard, with another handler': [
    [guarded, foyer('<request ref="Admin.report" path="/r" handlerClass="Spare"/>')],
    'GET /r > Spare.handleRequest: no longer behind role admin',
  ],
  'a properties entry': [
    [
      foyer(
        '<guard pattern="/admin/*" role="admin"/><request id="s" path="/admin/s" handlerClass="Spare"/>',
      ),
      '<properties><entry key="spare">Spare</entry></properties>',
    ],
    'GET,POST,PUT,PATCH,DELETE /?action=spare > Spare.handleRequest',
  ],
  'a second mapping of a servlet': [
    [constrained, webApp(servlet('a', '/admin/echo/*')), webApp(servlet('b', '*.do'))],
    'GET,POST,PUT,PATCH,DELETE /*.do > Echo.handleRequest',
  ],
  'letting GET do what only POST did': [
    [foyer('<request ref="Shop.order" method="GET,POST"/>')],
    'GET /shop/order > Shop.order: no longer behind the cross-site check',
  ],
  'a method that the constraint does not list': [
    [
      webApp(basicLogin, constraint('/admin/*', { roles: 'admin', methods: 'GET' })),
      foyer('<request ref="Admin.report" method="GET,PUT"/>'),
    ],
    'PUT /admin/report > Admin.report: no longer behind role admin',
  ],
  'moving a route to a constraint that leaves out HEAD': [
    [
      constrained,
      webApp(constraint('/r', { roles: 'admin', methods: 'GET' })),
      moved('Admin.report', '/r'),
    ],
    'HEAD /r > Admin.report: no longer behind role admin',
  ],
  'an alias at a constraint that lists only the usual methods': [
    [
      constrained,
      webApp(
        constraint('/r', {
          roles: 'admin',
          methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
        }),
      ),
      alias('/r', 'report'),
    ],
    'OPTIONS /r > Admin.report: no longer behind role admin',
  ],
  'getting round a constraint that admits nobody': [
    [webApp(constraint('/admin/*', { roles: [] })), moved('Admin.purge', '/purge')],
    'POST /purge > Admin.purge: no longer behind a constraint that admits nobody',
  ],
  'a forward to a route behind a constraint': [
    [constrained, forwarding('/r', '/admin/report')],
    'GET,POST,PUT,PATCH,DELETE /r > Admin.report',
  ],
  'a forward to a file behind a constraint': [
    [constrained, forwarding('/p', '/admin/plan.txt')],
    'GET,POST,PUT,PATCH,DELETE /p > the file /admin/plan.txt',
  ],
  'the page that a refused visitor is shown': [
    [
      guarded,
      foyer(
        '<request ref="Admin.report"><forward key="authenticationError" url="/admin/secret.jsp"/></request>',
      ),
    ],
    'GET /admin/report > the view pages/admin/secret',
  ],
  'an error page': [
    [guarded, errorPage('/admin/secret.jsp')],
    'GET (an error) > the view pages/admin/secret: no longer behind role admin',
  ],
  'the URL named error': [
    [guarded, foyer('<url id="error" url="/admin/report"/>')],
    'GET (an error) > Admin.report',
  ],
  'a login page': [
    [
      guarded,
      webApp(
        xml({
          'login-config': {
            'auth-method': 'FORM',
            'form-login-config': {
              'form-login-page': '/admin/secret.jsp',
              'form-error-page': '/about.jsp',
            },
          },
        }),
      ),
    ],
    'GET (an error) > the view pages/admin/secret',
  ],
  'a dispatch rule that calls a guarded handler': [
    [guarded, rule('/about', calling('Admin.report'))],
    'GET,POST,PUT,PATCH,DELETE /about > Admin.report: no longer behind role admin',
  ],
  'a dispatch rule that lets a link do what only POST did': [
    [rule('/about', calling('Shop.order'))],
    'GET /about > Shop.order: no longer behind the cross-site check',
  ],
  'a dispatch rule that forwards round a filter': [
    [filtered, rule('/r', '<response url="/admin/report"/>')],
    'GET,POST,PUT,PATCH,DELETE /r > Admin.report: no longer behind the filter auth',
  ],
  'the result of a dispatch rule that forwards round a filter': [
    [
      filtered,
      rule(
        '/r',
        calling('Spare.check', '<result pattern="ok"><response url="/admin/report"/></result>'),
      ),
    ],
    'GET,POST,PUT,PATCH,DELETE /r > Admin.report: no longer behind the filter auth',
  ],
  'a dispatch rule that comes before one that checks': [
    [
      rule('/admin/.*', calling('Spare.check')),
      rule('/admin/purge', calling('Spare.handleRequest')),
    ],
    'POST /admin/purge > Admin.purge: no longer behind the dispatch rule that calls Spare.check',
  ],
  'an event of an open page that calls a guarded handler': [
    [guarded, event('/about', 'Admin', 'purge')],
    'POST /about > Admin.purge: no longer behind role admin',
  ],
  'an event, which the filters of its page do not see': [
    [filtered, event('/admin/secret', 'Admin', 'purge')],
    'POST /admin/secret > Admin.purge: no longer behind the filter auth',
  ],
  'enabling a route': [
    [
      foyer('<request ref="Shop.stock" disabled="true"/>'),
      foyer('<request ref="Shop.stock" disabled="false"/>'),
    ],
    'GET /shop/stock > Shop.stock: was disabled, and answers now',
  ],
  'a new route to the handler of a disabled one': [
    [
      foyer('<request id="old" path="/old" handlerClass="Spare" disabled="true"/>'),
      foyer('<request id="new" path="/new" method="GET" handlerClass="Spare"/>'),
    ],
    'GET /new > Spare.handleRequest: was disabled',
  ],
};

const harmless = {
  'a forward to a guarded page by another name': [
    guarded,
    forwarding('/s', '/WEB-INF/admin/secret.jsp'),
  ],
  'a dispatch rule that lets the client name a view': [
    guarded,
    rule('/v/(.*)', '<response url="/WEB-INF/#{1}.jsp"/>'),
  ],
  'an empty file': [guarded, foyer()],
  'moving open routes': [guarded, moved('Shop.list', '/store')],
  'moving a route whose guards are its own': [moved('Shop.stock', '/stock')],
  'moving a route below the same guard': [guarded, moved('Admin', '/admin/old')],
  'moving a route from one guard to its like': [
    guarded,
    foyer('<guard pattern="/staff/*" role="admin"/><request ref="Admin" path="/staff"/>'),
  ],
  'moving a route and giving it the role': [
    constrained,
    foyer('<request ref="Admin" path="/staff"><security role="admin"/></request>'),
  ],
  'accepting fewer roles': [roles('Shop.stock', 'boss')],
  'asking for a role in place of a login': [roles('Shop.account', 'boss')],
  'a new guard': [guarded],
  'a new constraint': [constrained],
  'a narrower constraint, since those of each file apply': [
    constrained,
    webApp(constraint('/admin/plan.txt')),
  ],
  'a new filter': [filtered],
  'a narrower constraint that admits nobody': [
    constrained,
    webApp(constraint('/admin/report', { roles: [] })),
  ],
  'disabling routes': [guarded, foyer('<request ref="Admin" disabled="true"/>')],
  'a context path': [guarded, '<foyer contextPath="/app"/>'],
  'an alias below the guard': [guarded, alias('/admin/r', 'report')],
  'an alias that has the guards of its handler': [
    foyer('<request id="s" path="/s" handlerClass="Shop" handlerMethod="stock"/>'),
  ],
  'a route to a handler that had none': [guarded, foyer('<request id="s" handlerClass="Spare"/>')],
  'one more unsafe method': [foyer('<request ref="Shop.order" method="POST,PUT"/>')],
  'a forward that meets the URL guard': [guarded, forwarding('/r', '/admin/report')],
  'a forward to an open page': [guarded, forwarding('/a', '/about.jsp')],
  'a forward to itself': [guarded, forwarding('/a', '/a')],
  'a forward that the server would refuse': [
    constrained,
    rule('/r', '<response url="/admin%2Freport"/>'),
  ],
  'an open error page behind a filter on everything': [
    webApp(filter('log', { 'url-pattern': '/*' })),
    errorPage('/about.jsp'),
  ],
  'a dispatch rule whose forward meets the constraint': [
    constrained,
    rule('/r/(.*)', '<response url="/admin/#{1}"/>'),
  ],
  'a redirect that comes before a rule that checks': [
    rule('/admin/.*', calling('Spare.check')),
    rule('/admin/report', '<response url="/" redirect="true"/>'),
  ],
  'an event of a guarded page': [guarded, event('/admin/.*', 'Admin', 'purge')],
  'an event of a page that does not exist': [guarded, event('/nowhere', 'Admin', 'purge')],
  'moving a guarded page away from where another answers': [
    event('.*', 'Spare', 'check'),
    foyer('<request id="b" path="/about" handlerClass="Shop" handlerMethod="stock"/>'),
    moved('b', '/b'),
  ],
};

describe('it is an opening:', () => {
  for (const [name, [layers, ...expected]] of Object.entries(opening)) {
    test(name, needsDialect(...layers), async () => {
      const found = await openedBy(layers);
      const beginnings = found.map((line, index) => line.slice(0, expected[index]?.length));
      assert.deepEqual(beginnings, expected, found.join('\n'));
    });
  }

  test(
    'routing by convention to a class that only a guarded page called',
    needsDialect(pagesDialect),
    async () => {
      const scanned = projectWith({
        'web/audit.js': `import { RequestHandler } from 'foyer-mvc';
        export class Audit extends RequestHandler { handleRequest() {} }`,
      });
      const layers = [guarded, event('/admin/.*', 'Audit', 'handleRequest')];
      const found = await openedBy([...layers, '<foyer classPrefix="web"/>'], { scan: [scanned] });
      assert.match(found.join('\n'), / \/audit > Audit.handleRequest: no longer behind role admin/);
    },
  );
});

describe('it is no opening:', () => {
  for (const [name, layers] of Object.entries(harmless)) {
    test(name, needsDialect(...layers), async () => assert.deepEqual(await openedBy(layers), []));
  }
});
