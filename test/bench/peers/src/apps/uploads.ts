import { objectOf } from '../schemas.js';

const body = objectOf({ title: { type: 'string', minLength: 1, maxLength: 80 }, picture: {} });

export async function plugin(app) {
  await app.register(import('@fastify/multipart'), { attachFieldsToBody: 'keyValues' });
  app.post('/pictures', { schema: { body } }, (request) => ({
    title: request.body.title,
    size: request.body.picture.length,
  }));
}
