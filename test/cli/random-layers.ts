import fc from 'fast-check';
import { Get, Post, RequestMapping, Roles, SecureConnection } from 'foyer-mvc';
import { constraint, filter, Mark, xml } from '../config/web-app/descriptor.js';
import { isReadable, rulesDialect } from '../support/extensions.js';
import { folderWith } from '../support/folders.js';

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

const { array, constantFrom, oneof, record, tuple } = fc;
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

export const change = tuple(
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

export const alias = tuple(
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

export const guard = tuple(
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

export const layer = oneof(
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
    weight: isReadable(rulesDialect) ? 1 : 0,
    arbitrary: record({ pattern: constantFrom('/a/.*', '/c\\.jsp', '/d') }).map((attributes) =>
      element(
        rulesDialect,
        {},
        element('request', attributes, '<response url="/c" redirect="true"/>'),
      ),
    ),
  },
);

/** The options of an application that has these layers over its decorators. */
export function optionsWith(layers) {
  const named = Object.fromEntries(layers.map((text, index) => [`${index}.xml`, text]));
  const root = folderWith({ ...resources, ...named });
  return { root, classes, config: Object.keys(named), trustProxy: true };
}
