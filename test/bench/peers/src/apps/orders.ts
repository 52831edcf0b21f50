import { products } from '../../../workload.js';
import { answers, objectOf, person } from '../schemas.js';

const line = objectOf({
  sku: { type: 'string', minLength: 1, maxLength: 20 },
  quantity: { type: 'integer', minimum: 1 },
  price: { type: 'number', minimum: 0 },
});
const order = objectOf({ customer: person, lines: { type: 'array', minItems: 1, items: line } });

export async function plugin(app) {
  const schema = { body: order, ...answers('lines', 'integer') };
  app.post('/orders', { schema }, (request) => ({ lines: request.body.lines.length }));
  app.get('/products', () => products);
}
