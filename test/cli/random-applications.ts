// Applications as source text, and files to lay over them, for the real command and a real server.
import fc from 'fast-check';

const { array, constantFrom, oneof, option, record, subarray, tuple } = fc;

/** Each guard class admits whoever sends its name in a header. */
const guardClasses = `
import * as foyer from 'foyer-mvc';
const holds = (ctx, key) => ctx.get('x-keys').split(',').includes(key);
class Keys { has(ctx, key) { return holds(ctx, key); } }
class AnyKeys { has() { return true; } }
class P { allows(ctx) { return holds(ctx, 'P'); } }
class Q { constructor(keys) { this.keys = keys; } allows(ctx) { return this.keys.has(ctx, 'Q'); } }
class Anybody { allows() { return true; } }
class F { doFilter(ctx, next) { return holds(ctx, 'F') ? next() : foyer.json({}, 403); } }
class Idle { doFilter(ctx, next) { return next(); } }
Reflect.defineMetadata('design:paramtypes', [Keys], Q);
const classes = [Keys, AnyKeys, P, Q, Anybody, F, Idle];
for (const type of classes) foyer.Service()(type);
`;

const decorators = subarray(
  [
    "Roles('x')",
    "Roles('x', 'y')",
    'SecureConnection()',
    'Policy(P)',
    'Policy(Q)',
    'Use(F)',
    "RateLimit({ to: 2, per: '1h' })",
    "RateLimit({ to: 1, per: '1h', by: 'user' })",
  ],
  { maxLength: 2 },
);

const method = record({
  verb: constantFrom('Get', 'Get', 'Post'),
  own: oneof(
    { weight: 5, arbitrary: decorators },
    { weight: 1, arbitrary: constantFrom(['Public()']) },
  ),
});

function handlerClass(name) {
  return record({ own: decorators, m: method, n: method }).map(({ own, ...methods }) => {
    const listOf = (calls) => `[${calls.map((call) => `foyer.${call}`).join(', ')}]`;
    const ofMethods = Object.entries(methods).map(([key, { verb, own: calls }]) => {
      const list = listOf([`${verb}('/${key}')`, ...calls]);
      const descriptor = `Object.getOwnPropertyDescriptor(${name}.prototype, '${key}')`;
      return `Reflect.decorate(${list}, ${name}.prototype, '${key}', ${descriptor});`;
    });
    return `
class ${name} { m() { return { reached: '${name}.m' }; } n() { return { reached: '${name}.n' }; } }
${ofMethods.join('\n')}
Reflect.decorate(${listOf([`RequestMapping('/${name.toLowerCase()}')`, ...own])}, ${name});
classes.push(${name});`;
  });
}

const options = `
function identify(ctx) {
  const id = ctx.get('x-user');
  return id ? { id, roles: ctx.get('x-keys').split(',') } : undefined;
}
export const options = { classes, identify, trustProxy: true };
`;

/** A module that exports `options`. */
export const application = tuple(handlerClass('A'), handlerClass('B')).map(
  (handlers) => guardClasses + handlers.join('\n') + options,
);

/** Every path at which any of these applications can answer. */
export const paths = ['/a', '/b', '/c'].flatMap((base) => [base, `${base}/m`, `${base}/n`]);

const additions = [
  '<security role="x"/>',
  '<security role="y"/>',
  '<security role="x,y"/>',
  '<policy class="P"/>',
  '<policy class="Q"/>',
  '<filter class="F"/>',
  '<rateLimit to="1" per="1h"/>',
  '<rateLimit to="3" per="1h"/>',
  '<rateLimit to="2" per="1h" by="user"/>',
  '<unavailable/>',
  '<unavailable exceptRole="x"/>',
  '<unavailable remove="true"/>',
];
const removals = [
  '<security open="true"/>',
  '<policy remove="true"/>',
  '<policy class="P" remove="true"/>',
  '<filter remove="true"/>',
  '<rateLimit remove="true"/>',
  '<rateLimit by="user" remove="true"/>',
];

const onPath = tuple(
  constantFrom('/*', '/a/*', '/b/*', '/c/*', '/a/m', '/b/n'),
  constantFrom(...additions),
).map(([pattern, control]) => `<path pattern="${pattern}">${control}</path>`);

const change = tuple(
  oneof(
    tuple(constantFrom('A', 'B'), option(constantFrom('/c'), { freq: 2 })),
    tuple(constantFrom('A.m', 'A.n', 'B.m'), option(constantFrom('/c/m', '/b', '/a'), { freq: 2 })),
  ),
  constantFrom('', '', '', 'secureConnection="false"', 'method="GET,POST"'),
  oneof(constantFrom(''), constantFrom(...additions), constantFrom(...removals)),
).map(([[ref, path], attribute, control]) => {
  const move = path ? `path="${path}"` : '';
  return `<request ref="${ref}" ${move} ${attribute}>${control}</request>`;
});

const otherWay = constantFrom(
  '<request id="alias" path="/c/n" handlerClass="A" handlerMethod="m"/>',
  '<request id="alias" path="/a" handlerClass="B" handlerMethod="n"/>',
  '<request id="short" path="/c"><forward key="success" url="/a/n"/></request>',
  '<request id="short" path="/b"><forward key="success" url="/a/m"/></request>',
);

const swap = constantFrom(
  '<service type="P" class="Anybody"/>',
  '<service type="Keys" class="AnyKeys"/>',
  '<service type="F" class="Idle"/>',
);

const fileOf = (part, length) =>
  array(part, length).map((parts) => `<foyer>${parts.join('\n')}</foyer>`);

export const baseFile = fileOf(oneof(onPath, onPath, change), { maxLength: 3 });
export const laterFile = fileOf(oneof(change, change, change, onPath, otherWay, swap), {
  minLength: 1,
  maxLength: 2,
});
