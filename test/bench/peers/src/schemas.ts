/** With a response schema, Fastify compiles a serializer for the route. */
export function answers(field, type = 'string') {
  return { response: { 200: { type: 'object', properties: { [field]: { type } } } } };
}

export function objectOf(properties) {
  return { type: 'object', required: Object.keys(properties), properties };
}

export const person = objectOf({
  name: { type: 'string', minLength: 2, maxLength: 80 },
  email: { type: 'string', format: 'email' },
  age: { type: 'integer', minimum: 0, maximum: 150 },
});
