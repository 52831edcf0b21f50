import { randomBytes } from 'node:crypto';
import { rows, variant } from '../../../workload.js';
import { addViews } from '../views.js';

const table = (_request, reply) => reply.view('table.eta', { rows });

async function storeAt(url) {
  const { createClient } = await import('redis');
  const { RedisStore } = await import('connect-redis');
  return new RedisStore({ client: await createClient({ url }).connect() });
}

async function account(app) {
  const { redis } = variant();
  await app.register(import('@fastify/cookie'));
  await app.register(import('@fastify/session'), {
    secret: randomBytes(32).toString('hex'),
    cookie: { secure: false, maxAge: 30 * 60_000 },
    saveUninitialized: false,
    store: redis && (await storeAt(redis)),
  });
  app.post('/login', (request) => {
    request.session.user = { id: 1, roles: ['clerk'] };
    return {};
  });
  const preHandler = (request, reply, done) => {
    if (request.session.user?.roles.includes('clerk')) done();
    else reply.code(401).send();
  };
  app.get('/account', { preHandler }, table);
}

export async function plugin(app) {
  await addViews(app);
  app.get('/page', table);
  // In a scope of its own, so that the plain page does not pay for sessions.
  await app.register(account);
}
