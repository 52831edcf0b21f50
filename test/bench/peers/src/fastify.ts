import Fastify from 'fastify';
import { greeting, resourcePaths, variant } from '../../workload.js';
import { answers, person } from './schemas.js';

const { routes, app: name } = variant();
const { plugin, options } = name ? await import(`./apps/${name}.js`) : {};
const app = Fastify(options);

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

if (plugin) await app.register(plugin);

console.log(await app.listen({ port: 0, host: '127.0.0.1' }));
