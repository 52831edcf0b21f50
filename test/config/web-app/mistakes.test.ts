import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serve } from '../../support/serve.js';
import {
  assertReported,
  constraint,
  deploy,
  Echo,
  filter,
  mapping,
  parameters,
  problemsIn,
  servlet,
  warningsOf,
  xml,
} from './descriptor.js';

/** Each row is a line of a descriptor, then what is reported there, if anything. */
const partsOf = (rows) => rows.map(([part]) => part);
const reportsOf = (rows) =>
  rows.flatMap(([, ...report], index) => (report.length ? [[index + 2, ...report]] : []));

test('every mistake of a descriptor is reported at once, with its line and its cure', async () => {
  const rows = [
    [servlet('shop', ['/shop', '/shop']) + filter('gate', { 'url-pattern': '/*' })],
    ['<security-constrant/>', 'unknown-element', /Did you mean "security-constraint"/],
    [
      constraint('/a').replace('</security', '<auth-constrain/></security'),
      'unknown-element',
      /"auth-constraint"/,
    ],
    [servlet('shop'), 'duplicate-id', /servlet "shop" is already set at WEB-INF\/web.xml:2/],
    [filter('gate'), 'duplicate-id', /filter "gate"/],
    [servlet('rival', '/shop'), 'route-conflict', /already mapped to "shop"/],
    [mapping('shpo', '/b'), 'unknown-reference', /Did you mean "shop"/],
    [mapping('shop', undefined), 'missing-value', /url-pattern/],
    [mapping('shop', 'relative'), 'bad-value', /such as \/a\/b/],
    [mapping('shop', '/a/*.do'), 'bad-value'],
    [
      xml({ 'filter-mapping': { 'filter-name': 'unheard', 'url-pattern': '/*' } }),
      'unknown-reference',
      /Declare it with a <filter>/,
    ],
    [filter('named', { 'servlet-name': 'shops' }), 'unknown-reference', /Did you mean "shop"/],
    [filter('nowhere', {}), 'missing-value', /url-pattern/],
    [
      filter('when', { 'url-pattern': '/*', dispatcher: 'FORWARDS' }),
      'bad-value',
      /REQUEST, FORWARD/,
    ],
    [
      servlet('classless', undefined, { 'servlet-class': undefined }),
      'missing-value',
      /servlet-class/,
    ],
    [servlet('both', undefined, { 'jsp-file': '/a.jsp' }), 'bad-value', /both/],
    [servlet('late', undefined, { 'load-on-startup': 'soon' }), 'bad-value', /whole number/],
    [
      servlet('lost', '/lost', { 'servlet-class': 'com.example.Ecko' }),
      'unknown-class',
      /Did you mean "Echo"/,
    ],
    [constraint('/c', { methods: ['GET'], omitted: ['POST'] }), 'bad-value', /Keep one kind/],
    [constraint('/d', { methods: ['GET, POST'] }), 'bad-value', /one method/],
    [constraint('/e', { transport: 'SECRET' }), 'bad-value', /CONFIDENTIAL/],
    [constraint(undefined, { roles: ['admin'] }), 'missing-value', /url-pattern/],
    [xml({ 'login-config': { 'auth-method': 'DIGEST' } }), 'unsupported-login', /identify/],
    [xml({ 'error-page': { 'error-code': 404, location: '/shop' } })],
    [xml({ 'error-page': { 'error-code': 404, location: '/a' } }), 'duplicate-id', /"404"/],
    [
      xml({ 'error-page': { 'error-code': 500, 'exception-type': 'Error', location: '/a' } }),
      'bad-value',
      /Split/,
    ],
    [
      xml({ 'error-page': { 'error-code': 403, location: 'a.html' } }),
      'bad-value',
      /starts with \//,
    ],
    [xml({ 'error-page': { 'error-code': 401, location: '/none.jsp' } }), 'unknown-view'],
    [
      xml(parameters({ a: 1 }, 'context-param')) + xml(parameters({ a: 2 }, 'context-param')),
      'duplicate-id',
      /"a"/,
    ],
    [xml({ 'session-config': { 'cookie-config': { name: 'a;b' } } }), 'bad-value'],
    [xml({ 'mime-mapping': { extension: 'a', 'mime-type': 'text' } }), 'bad-value', /text\/plain/],
    [xml({ 'request-character-encoding': 'Klingon' }), 'bad-value', /UTF-8/],
    [xml({ 'welcome-file-list': { 'welcome-file': '../a.html' } }), 'bad-value'],
  ];
  const problems = await problemsIn(partsOf(rows), { files: { 'views/a.eta': '' } });
  assertReported(problems, reportsOf(rows));
});

test('FORM login needs its two pages', async () => {
  const login = {
    'auth-method': 'FORM',
    'form-login-config': { 'form-login-page': '/login.html' },
  };
  assertReported(await problemsIn([xml({ 'login-config': login })]), [
    [2, 'missing-value', /form-error-page/],
  ]);
});

test('each part that needs a JVM or has no effect gets one warning', async (t) => {
  const entry = (details) => xml({ 'env-entry': { 'env-entry-value': 'A', ...details } });
  const rows = [
    [
      xml({ 'resource-ref': { 'res-ref-name': 'jdbc/shop', 'res-auth': 'Container' } }),
      'needs-jvm',
      /<resource-ref>/,
    ],
    [xml({ 'resource-ref': { 'res-ref-name': 'mail' } }), 'needs-jvm'],
    [xml({ 'absolute-ordering': { others: '' } }), 'needs-jvm'],
    [servlet('a', '/a', { 'run-as': { 'role-name': 'admin' } }), 'needs-jvm', /<run-as>/],
    [
      servlet('default', '/files/*', {
        'servlet-class': 'org.apache.catalina.servlets.DefaultServlet',
        ...parameters({ listings: true }),
      }),
      'needs-jvm',
      /listings/,
    ],
    [
      xml({ taglib: { 'taglib-uri': 'c', 'taglib-location': '/WEB-INF/c.tld' } }),
      'needs-jvm',
      /c\.tld/,
    ],
    [
      xml({
        'jsp-config': { 'jsp-property-group': { 'url-pattern': '*.jsp', 'el-ignored': true } },
      }),
      'needs-jvm',
      /<el-ignored>/,
    ],
    [
      xml({ 'error-page': { 'exception-type': 'java.io.IOException', location: '/a' } }),
      'needs-jvm',
      /IOException/,
    ],
    [
      entry({ 'env-entry-name': 'a', 'env-entry-value': undefined }),
      'needs-jvm',
      /env-entry-value/,
    ],
    [
      entry({ 'env-entry-name': 'b', 'env-entry-type': 'com.example.Colour' }),
      'needs-jvm',
      /stays text/,
    ],
    [
      entry({ 'env-entry-name': 'c', 'injection-target': { 'injection-target-name': 'c' } }),
      'needs-jvm',
      /@Setting/,
    ],
    [xml({ 'error-page': { location: '/WEB-INF/error.html' } }), 'no-effect', /public\//],
    ['<session-config>'],
    [xml({ 'tracking-mode': 'SSL' }), 'needs-jvm', /COOKIE/],
    [
      xml({
        'cookie-config': { attribute: { 'attribute-name': 'Priority', 'attribute-value': 'High' } },
      }),
      'no-effect',
      /Priority/,
    ],
    ['</session-config>'],
    [
      filter('included', { 'url-pattern': '/*', dispatcher: 'INCLUDE' }),
      'no-effect',
      /no INCLUDE dispatch/,
    ],
    [constraint('/admin*', { roles: [] }), 'no-effect', /matches only a \*/],
    [mapping('a', '*.tar.gz'), 'no-effect', /last dot/],
    [mapping('a', '/a//b'), 'no-effect', /matches nothing/],
    [xml({ 'login-config': { 'form-login-config': {} } }), 'no-effect', /FORM/],
  ];
  assertReported(warningsOf(await deploy(t, partsOf(rows))), reportsOf(rows));
});

test('what only describes is accepted in silence, under a DTD or a schema', async (t) => {
  const described = { description: 'd', 'display-name': 'n', icon: { 'small-icon': 'a.gif' } };
  const body =
    xml({ ...described, 'module-name': 'shop' }) +
    servlet('a', '/a', { ...described, 'async-supported': true });
  const starts = [
    '<!DOCTYPE web-app PUBLIC "-//Sun Microsystems, Inc.//DTD Web Application 2.3//EN" "web-app_2_3.dtd"><web-app id="app">',
    '<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.1" metadata-complete="false">',
  ];
  for (const start of starts) {
    const site = await serve(t, {
      classes: [Echo],
      files: { 'WEB-INF/web.xml': `${start}${body}</web-app>` },
    });
    assert.equal((await site.get('/a')).text, 'a');
    assertReported(warningsOf(site), []);
  }
});
