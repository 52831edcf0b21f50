import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Get, Post, RequestMapping, Roles, SecureConnection, StartupError } from 'foyer-mvc';
import { explanationOf } from '#src/cli/reports/explanation.js';
import { constraint, filter, Mark, xml } from '../config/web-app/descriptor.js';
import { folderWith } from '../support/folders.js';
import { propertyRuns } from '../support/needs.js';
import { serve } from '../support/serve.js';
import { inspect } from './support.js';

function answer(ctx) {
  ctx.set('x-route', ctx.route.id);
  ctx.set('x-params', JSON.stringify(ctx.params));
  return {};
}

@RequestMapping('/a')
class First {
  @Get() list(ctx) {
    return answer(ctx);
  }
  @Get('/:id') show(ctx) {
    return answer(ctx);
  }
  @Post('/:id') @Roles('x') change(ctx) {
    return answer(ctx);
  }
  @Get('/b') @SecureConnection() secure(ctx) {
    return answer(ctx);
  }
}

@RequestMapping('/b')
@Roles('x', 'y')
class Second {
  @RequestMapping('/*') rest(ctx) {
    return answer(ctx);
  }
  @Get('/c') @Roles('y') inner(ctx) {
    return answer(ctx);
  }
}

@RequestMapping({ action: 'go' })
class Action {
  handleRequest(ctx) {
    return answer(ctx);
  }
}

const classes = [First, Second, Action, Mark];
const resources = {
  'views/pages/c.eta': 'page',
  'public/c/c.txt': 'file',
  'public/c/index.html': 'file',
};

const { array, constantFrom, oneof, record, subarray, tuple } = fc;
const maybe = (...values) => constantFrom(undefined, ...values);
const urlPattern = constantFrom(
  '/*',
  '/a/*',
  '/b/*',
  '/c/*',
  '/a/b',
  '/b/c',
  '/c',
  '/c.jsp',
  '*.txt',
);
const routePath = maybe('/a', '/c', '/c/:id', '/b/c/d', '/a/b/*', '/d/:id/c');
const security = constantFrom(
  '',
  '',
  '<security role="x"/>',
  '<security role="z"/><security role="y"/>',
);
const flag = maybe(undefined, 'true', 'false');

function element(name, attributes, content = '') {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name} ${given.map(([key, value]) => `${key}="${value}"`).join(' ')}>${content}</${name}>`;
}

const change = tuple(
  record({
    ref: constantFrom(
      'First',
      'First.show',
      'First.change',
      'First.secure',
      'Second',
      'Second.inner',
      'Action',
    ),
    path: routePath,
    secureConnection: flag,
    disabled: flag,
  }),
  oneof(security, constantFrom('<security open="true"/>')),
).map(([attributes, content]) => element('request', attributes, content));

const alias = tuple(
  record({ id: constantFrom('c', 'd', 'default'), method: maybe('GET', 'POST,PUT') }),
  constantFrom(
    {},
    { path: '/d/:id' },
    { match: '*.txt' },
    { matchRegExp: '/[ad]/c.*' },
    { action: 'run' },
  ),
  constantFrom(['First', 'list'], ['First', 'change'], ['Second', 'inner']),
  security,
).map(([route, place, [handlerClass, handlerMethod], content]) =>
  element('request', { ...route, ...place, handlerClass, handlerMethod }, content),
);

const guard = tuple(
  urlPattern,
  constantFrom({ role: 'x' }, { role: 'y,z' }, { secureConnection: 'true' }),
).map(([pattern, demand]) => element('guard', { pattern, ...demand }));

const constraints = tuple(
  urlPattern,
  record({
    roles: maybe(['x'], ['y', 'z'], ['**'], []),
    transport: maybe(undefined, 'CONFIDENTIAL'),
  }),
  constantFrom({}, { methods: ['GET'] }, { omitted: ['POST'] }),
).map(([pattern, demands, methods]) => constraint(pattern, { ...demands, ...methods }));

const filters = tuple(constantFrom('f', 'g', 'h'), urlPattern).map(([name, pattern]) =>
  filter(name, { 'url-pattern': pattern }),
);

const layer = oneof(
  {
    weight: 4,
    arbitrary: array(oneof(change, alias, guard), { minLength: 1, maxLength: 3 }).map((parts) =>
      element('foyer', {}, parts.join('')),
    ),
  },
  {
    weight: 2,
    arbitrary: array(
      oneof(
        constraints,
        constraints,
        filters,
        constantFrom(xml({ 'deny-uncovered-http-methods': '' })),
      ),
      { minLength: 1, maxLength: 3 },
    ).map((parts) => element('web-app', {}, parts.join(''))),
  },
  {
    weight: 1,
    arbitrary: record({ pattern: constantFrom('/a/.*', '/c\\.jsp', '/d') }).map((attributes) =>
      element(
        'vrd-config',
        {},
        element('request', attributes, '<response url="/c" redirect="true"/>'),
      ),
    ),
  },
);

const request = record({
  method: constantFrom('GET', 'GET', 'GET', 'POST', 'PUT', 'HEAD', 'OPTIONS'),
  url: tuple(
    constantFrom('', '/a', '/a', '/b', '/b', '/c', '/d', '/%61', '/d/../b'),
    array(constantFrom('/b', '/c', '/d', '/c.txt', ';v=1'), { maxLength: 2 }),
    constantFrom('', '', '', '/', '.jsp'),
    constantFrom('', '', '', '?action=go', '?action=run'),
  ).map(([first, more, end, query]) => (first + more.join('') + end).replace(/^\/?/, '/') + query),
  roles: oneof(constantFrom(undefined), subarray(['x', 'y', 'z']), constantFrom(['x', 'y', 'z'])),
  secure: fc.boolean(),
});

/** What an operator would expect of the server, having read the explanation. */
function expectedFrom(
  { kind, route, params, answer: [first], guards, filters },
  { roles, secure },
) {
  const demands = guards.map(({ text }) => text);
  if (kind === 'refused') return { status: parseInt(first.text) };
  if (demands.includes('HTTPS') && !secure) return { status: 'insecure' };
  if (demands.includes('denied')) return { status: 403 };
  for (const demand of demands.filter((text) => text !== 'HTTPS')) {
    if (!roles) return { status: 401 };
    const accepted = demand.replace('role ', '').split(' or ');
    if (demand !== 'logged in' && !accepted.some((role) => roles.includes(role))) {
      return { status: 403 };
    }
  }
  const isRedirect = kind === 'folder' || kind === 'dispatch-rule';
  return {
    status: isRedirect ? 'redirect' : parseInt(first.text) || 200,
    ...(route && { route, params: { ...params } }),
    ...(filters.length > 0 && { filters: filters.map(({ text }) => text).join(', ') }),
  };
}

async function observed(site, { method, url, roles, secure }) {
  const headers = { 'x-forwarded-proto': secure ? 'https' : 'http' };
  const response = await site.send(method, url, { headers, user: roles?.join() });
  const { location, 'x-route': route, 'x-params': params, 'x-mark': marks } = response.headers;
  const isInsecure =
    response.text.includes('Use HTTPS') || (!secure && location?.startsWith('https:'));
  if (isInsecure) return { status: 'insecure' };
  return {
    status: location ? 'redirect' : response.status,
    ...(route && { route, params: JSON.parse(params) }),
    ...(marks && { filters: marks }),
  };
}

test('explain names the route, the guards and the filters that the server applies', async (t) => {
  const seen = new Set();
  const requests = array(request, { minLength: 25, maxLength: 25 });
  const agrees = fc.asyncProperty(
    array(layer, { maxLength: 4 }),
    requests,
    async (layers, sent) => {
      const named = Object.fromEntries(layers.map((text, index) => [`${index}.xml`, text]));
      const root = folderWith({ ...resources, ...named });
      const options = { root, classes, config: Object.keys(named), trustProxy: true };
      const inspection = await inspect(options);
      const deployed = await inspection.check();
      if (inspection.problems.errors.length > 0) {
        return assert.rejects(serve(t, options), StartupError);
      }
      const site = await serve(t, options);
      for (const one of sent) {
        const expected = expectedFrom(explanationOf(deployed, one.method, one.url), one);
        assert.deepEqual({ one, ...(await observed(site, one)) }, { one, ...expected });
        seen.add(expected.route ?? expected.status);
      }
      await site.app.close();
    },
  );
  await fc.assert(agrees, propertyRuns(100));

  const kinds = [200, 204, 401, 403, 404, 405, 'insecure', 'redirect'];
  const routes = ['First.show', 'First.change', 'Second.rest', 'Action', 'c', 'default'];
  assert.deepEqual(
    [...kinds, ...routes].filter((one) => !seen.has(one)),
    [],
  );
});
