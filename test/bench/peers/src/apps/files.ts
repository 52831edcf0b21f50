import { variant } from '../../../workload.js';

export async function plugin(app) {
  await app.register(import('@fastify/static'), { root: variant().publicFolder });
}
