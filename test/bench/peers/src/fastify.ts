import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import Fastify from 'fastify';
import { greeting, resourcePaths, rows, variant } from '../../workload.js';

const { routes, pages } = variant();
const app = Fastify();

/** With a response schema, Fastify compiles a serializer for the route. */
function answers(field) {
  return { response: { 200: { type: 'object', properties: { [field]: { type: 'string' } } } } };
}

const person = {
  type: 'object',
  required: ['name', 'email', 'age'],
  properties: {
    name: { type: 'string', minLength: 2, maxLength: 80 },
    email: { type: 'string', format: 'email' },
    age: { type: 'integer', minimum: 0, maximum: 150 },
  },
};

app.get('/json', { schema: answers('message') }, () => greeting());
app.post('/people', { schema: { body: person, ...answers('name') } }, (request) => ({
  name: request.body.name,
}));

const paths = resourcePaths(routes);
const show = (request) => ({ id: request.params.id });
for (const path of paths) {
  app.get(path, () => []);
  app.post(path, () => ({}));
  app.put(`${path}/:id`, show);
  app.delete(`${path}/:id`, show);
  // Only the measured route has a schema, since compiling the others would slow Fastify's start.
  app.get(`${path}/:id`, path === paths.at(-1) ? { schema: answers('id') } : {}, show);
}

if (pages) {
  const { Eta } = await import('eta');
  await app.register(import('@fastify/view'), {
    engine: { eta: new Eta() },
    root: join(import.meta.dirname, '../../foyer/pages/views'),
    production: true,
  });
  const table = (_request, reply) => reply.view('table.eta', { rows });
  app.get('/page', table);

  // In a scope of their own, so that the plain page does not pay for sessions.
  await app.register(async (scope) => {
    await scope.register(import('@fastify/cookie'));
    await scope.register(import('@fastify/session'), {
      secret: randomBytes(32).toString('hex'),
      cookie: { secure: false, maxAge: 30 * 60_000 },
      saveUninitialized: false,
    });
    scope.post('/login', (request) => {
      request.session.user = { id: 1, roles: ['clerk'] };
      return {};
    });
    const preHandler = (request, reply, done) => {
      if (request.session.user?.roles.includes('clerk')) done();
      else reply.code(401).send();
    };
    scope.get('/account', { preHandler }, table);
  });
}

console.log(await app.listen({ port: 0, host: '127.0.0.1' }));
