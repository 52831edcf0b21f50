import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Get, RequestMapping, Roles } from 'foyer-mvc';
import { needsDialect, pagesDialect } from '../support/extensions.js';
import { writeFiles } from '../support/folders.js';
import { Echo, serveXml } from '../config/support.js';

@RequestMapping('/orders')
class Orders {
  @Get() @Roles('sales') list() {
    return {};
  }
}

class Trace {
  doFilter(ctx, next) {
    return next();
  }
}

const options = {
  classes: [Orders, Echo, Trace],
  files: { 'views/a.eta': 'a', 'helpers.mjs': 'export const one = () => 1;' },
};

/** The changes that a reload from one file to the other logs. */
async function changesBetween(t, before, after) {
  const site = await serveXml(t, before, options);
  writeFiles(site.root, { 'foyer.xml': after });
  await site.app.reload();
  return site.logs.find((entry) => entry.changes).changes;
}

const foyer = (body) => `<foyer>${body}</foyer>`;
const webApp = (body) => `<web-app>${body}</web-app>`;
const onOrders = (attributes, body = '') =>
  foyer(`<request ref="Orders.list" ${attributes}>${body}</request>`);

const changes = [
  [onOrders('path="/sales"'), 'changed route Orders.list, path: /orders -> /sales'],
  [onOrders('method="GET,PUT"'), 'changed route Orders.list, methods: GET -> GET, PUT'],
  [
    onOrders('', '<security open="true"/>'),
    'changed route Orders.list, guards: role sales -> open',
  ],
  [
    onOrders('handlerClass="Echo"'),
    'changed route Orders.list, handler: Orders.list -> Echo.handleRequest',
  ],
  [
    onOrders('', '<redirect key="a" url="/b"/>'),
    'added route Orders.list, outcome a: redirect to /b',
  ],
  [
    onOrders('', '<validation parameterName="page" type="isInt"/>'),
    'added route Orders.list, validation of page: isInt',
  ],
];
for (const [after, line] of changes) {
  test(line, async (t) => assert.deepEqual(await changesBetween(t, '<foyer/>', after), [line]));
}

const additions = [
  ['<foyer httpsPort="8443"/>', 'setting httpsPort: 8443'],
  [
    foyer('<request id="a" action="b" handlerClass="Echo"/>'),
    'route a: any method /?action=b (open)',
  ],
  [
    foyer('<guard pattern="/a/*" role="b,c" secureConnection="true"/>'),
    'guard /a/*: HTTPS and role b or c',
  ],
  [foyer('<url id="a" url="/orders" protocol="https"/>'), 'URL a: /orders over https'],
  [foyer('<message id="a" locale="de" value="b&#10;c"/>'), 'message a (de): "b\\nc"'],
  [
    webApp(`<security-constraint><web-resource-collection><url-pattern>/a</url-pattern>
      </web-resource-collection><auth-constraint/></security-constraint>`),
    'constraint /a: all methods for nobody',
  ],
  [
    webApp('<error-page><error-code>404</error-code><location>/a.jsp</location></error-page>'),
    'error page 404: /a.jsp',
  ],
  [
    webApp('<mime-mapping><extension>a</extension><mime-type>text/a</mime-type></mime-mapping>'),
    'MIME type of a: text/a',
  ],
  [
    webApp(`<locale-encoding-mapping-list><locale-encoding-mapping><locale>ja</locale>
      <encoding>Shift_JIS</encoding></locale-encoding-mapping></locale-encoding-mapping-list>`),
    'encoding of ja: Shift_JIS',
  ],
  [
    webApp(`<jsp-config><jsp-property-group><url-pattern>/b/*</url-pattern>
      <include-coda>/a.jspf</include-coda></jsp-property-group></jsp-config>`),
    'view wrapper /b/*: (the view), /a.jspf',
  ],
  [
    webApp(`<filter><filter-name>t</filter-name><filter-class>Trace</filter-class></filter>
      <filter-mapping><filter-name>t</filter-name><url-pattern>/*</url-pattern></filter-mapping>`),
    'filter t: Trace',
    'filter mapping 1: t on /* (REQUEST)',
  ],
  [
    '<vrd-config><request pattern="/a"><response url="/orders"/></request></vrd-config>',
    'dispatch rule 1: /a',
  ],
];
for (const [xml, ...lines] of additions) {
  test(`added and removed ${lines[0]}`, needsDialect(xml), async (t) => {
    const saying = (verb) => lines.map((line) => `${verb} ${line}`);
    assert.deepEqual(await changesBetween(t, '<foyer/>', xml), saying('added'));
    assert.deepEqual(await changesBetween(t, xml, '<foyer/>'), saying('removed'));
  });
}

test('a change inside a page rule is named', needsDialect(pagesDialect), async (t) => {
  const page = (url) =>
    `<vroom-config><webpage uri="/a"><script url="${url}"/></webpage></vroom-config>`;
  assert.deepEqual(await changesBetween(t, page('/1.js'), page('/2.js')), ['changed page rule 1']);
});

test('the values of parameters stay out of the log', async (t) => {
  const secret = (value) => {
    const parameter = `<parameter name="key" value="${value}"/>`;
    return foyer(`${parameter}<request ref="Orders.list">${parameter}</request>`);
  };
  assert.deepEqual(await changesBetween(t, secret('old'), secret('new')), [
    'changed route Orders.list, parameter key',
    'changed parameter key',
  ]);
});

test('moving lines in the file changes nothing', async (t) => {
  const xml = foyer('<parameter name="a" value="b"/><request id="c" handlerClass="Echo"/>');
  assert.deepEqual(await changesBetween(t, xml, `\n\n${xml}`), []);
});
