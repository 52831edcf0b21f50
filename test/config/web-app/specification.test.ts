import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { forward } from 'foyer-mvc';
import { needsServletData, shared } from '../../support/needs.js';
import {
  answerTo,
  basicLogin,
  constraint,
  deploy,
  filter,
  servlet,
  warningsOf,
  xml,
} from './descriptor.js';

function section(name, run) {
  test(`the specification's examples: ${name}`, needsServletData(), (t) => {
    const sections = JSON.parse(readFileSync(join(shared, 'servlet/spec-cases.json'), 'utf8'));
    assert.ok(Object.keys(sections[name]).length > 0);
    return run(t, sections[name]);
  });
}

const servletsOf = (mappings) => mappings.map((entry) => servlet(entry.servlet, entry.pattern));

function constraintOf({
  urlPatterns,
  roles,
  httpMethods,
  httpMethodOmissions,
  transportGuarantee,
}) {
  return constraint(urlPatterns, {
    roles,
    methods: httpMethods,
    omitted: httpMethodOmissions,
    transport: transportGuarantee ?? undefined,
  });
}

const methods = ['GET', 'POST', 'PUT', 'DELETE', 'PATCH', 'PROPFIND'];
const methodsOf = ({ method, methods: listed = [method], allMethodsExcept: except }) =>
  except ? methods.filter((name) => !except.includes(name)) : listed;

section('urlMapping', async (t, { mappings, cases }) => {
  const site = await deploy(t, [...servletsOf(mappings), servlet('default', '/')]);
  for (const { path, servlet: name } of cases) {
    assert.equal((await site.get(path)).text, name, path);
  }
});

section('pathElements', async (t, { contextPath, mappings, cases }) => {
  class Parts {
    doGet({ path: requestPath, contextPath, servletPath, pathInfo }) {
      return { requestPath, contextPath, servletPath, pathInfo };
    }
  }
  const parts = mappings.map((entry) =>
    servlet(entry.servlet, entry.pattern, { 'servlet-class': 'Parts' }),
  );
  const site = await deploy(t, parts, { contextPath, classes: [Parts] });
  for (const expected of cases) {
    assert.deepEqual((await site.get(expected.requestPath)).json, expected);
  }
});

section('welcomeFiles', async (t, { welcomeFiles, files, cases }) => {
  const placeOf = (path) =>
    path.endsWith('.jsp') ? `views/pages${path.replace('.jsp', '.eta')}` : `public${path}`;
  const site = await deploy(t, [xml({ 'welcome-file-list': { 'welcome-file': welcomeFiles } })], {
    files: Object.fromEntries(files.map((path) => [placeOf(path), path])),
  });
  for (const { path, redirect, serves, status = 404 } of cases) {
    const response = await site.get(path);
    if (redirect) {
      assert.deepEqual([response.status, response.headers.location], [302, redirect], path);
    } else if (serves) assert.equal(response.text, serves, path);
    else assert.equal(response.status, status, path);
  }
});

section('securityConstraints', async (t, { constraints, cases, uncoveredMethodCases }) => {
  const site = await deploy(t, [
    servlet('all', '/*'),
    basicLogin,
    ...constraints.map(constraintOf),
  ]);
  for (const expected of cases) {
    const path = expected.urlPattern.replace('*', 'page');
    for (const method of methodsOf(expected)) {
      for (const user of [undefined, 'SALESCLERK', 'CONTRACTOR', 'HOMEOWNER']) {
        const refusal = user || expected.precluded ? 403 : 401;
        const status = expected.roles.includes(user) ? 200 : refusal;
        const answers = [
          (await answerTo(site, method, path, { user, secure: true })).answer,
          (await answerTo(site, method, path, { user })).answer,
        ];
        const wanted = [status, expected.transportGuarantee ? 'https' : status];
        assert.deepEqual(answers, wanted, `${method} ${path} as ${user}`);
      }
    }
  }

  for (const { constraint: only, uncovered } of uncoveredMethodCases) {
    const site = await deploy(t, [servlet('all', '/*'), basicLogin, constraintOf(only)]);
    const open = [];
    for (const method of methods) {
      if ((await site.send(method, '/acme/wholesale/page')).status === 200) open.push(method);
    }
    assert.deepEqual(open, methodsOf(uncovered));
    assert.deepEqual(
      warningsOf(site).map(({ code }) => code),
      ['uncovered-methods'],
    );
  }
});

section('filters', async (t, { expansionCase: { input, expected }, dispatcherCases }) => {
  const targets = input.children.map((child) =>
    xml({ 'url-pattern': child.urlPattern, 'servlet-name': child.servletName }),
  );
  const expanded = await deploy(t, [
    ...['Servlet1', 'Servlet2', 'Other'].map((name) => servlet(name, `/${name}`)),
    filter(input.filter),
    `<filter-mapping>${xml({ 'filter-name': input.filter })}${targets.join('')}</filter-mapping>`,
  ]);
  for (const { filter: name, urlPattern, servletName } of expected) {
    const path = urlPattern?.replace('*', 'page') ?? `/${servletName}`;
    assert.equal((await expanded.get(path)).headers['x-mark'], name, path);
  }
  assert.equal((await expanded.get('/Other')).headers['x-mark'], undefined);

  class Forwarding {
    doGet() {
      return forward('/products/1');
    }
  }
  for (const { urlPattern, servletName, dispatchers, applies } of dispatcherCases) {
    const parts = [
      servlet('ProductServlet', '/products/*'),
      servlet('from', '/from', { 'servlet-class': 'Forwarding' }),
      filter('f', {
        'url-pattern': urlPattern,
        'servlet-name': servletName,
        dispatcher: dispatchers,
      }),
    ];
    const site = await deploy(t, parts, { classes: [Forwarding] });
    assert.equal('x-mark' in (await site.get('/products/1')).headers, applies.REQUEST);
    assert.equal('x-mark' in (await site.get('/from')).headers, applies.FORWARD);
  }
});
