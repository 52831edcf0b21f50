import { answers, person } from '../schemas.js';
import { addViews } from '../views.js';

// A form that is shown again marks every wrong field, not only the first.
export const options = { ajv: { customOptions: { allErrors: true } } };

export async function plugin(app) {
  await addViews(app);
  await app.register(import('@fastify/formbody'));
  const route = { schema: { body: person, ...answers('name') }, attachValidation: true };
  app.post('/sign-up', route, ({ body, validationError }, reply) => {
    if (!validationError) return { name: body.name };
    const errors = {};
    for (const { instancePath, message } of validationError.validation) {
      (errors[instancePath.slice(1)] ??= []).push(message);
    }
    return reply.code(422).view('sign-up.eta', { values: body, errors });
  });
}
