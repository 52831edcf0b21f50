// What every server is given to do. A server takes its variant as JSON in its first argument.
export const variant = () => ({ routes: 1000, ...JSON.parse(process.argv[2] ?? '{}') });

/** Each resource has five routes: list, create, update, delete and, last, show. */
export function resourcePaths(routes) {
  return Array.from({ length: routes / 5 }, (_, index) => `/resource${index}`);
}

export const greeting = () => ({ message: 'Hello, world' });

export const rows = Array.from({ length: 50 }, (_, index) => ({
  id: index + 1,
  name: `Nuts & bolts, size <${index + 1}>`,
  price: (index * 1.25 + 3).toFixed(2),
}));

/** For the servers that have no validator. */
export function isPerson(body) {
  const { name, email, age } = body ?? {};
  const hasName = typeof name === 'string' && name.length >= 2 && name.length <= 80;
  const hasEmail = typeof email === 'string' && /^[^@\s]+@[^@\s]+\.[^@\s]+$/.test(email);
  return hasName && hasEmail && Number.isInteger(age) && age >= 0 && age <= 150;
}

export const products = Array.from({ length: 100 }, (_, index) => ({
  id: index + 1,
  name: `Nuts & bolts, size ${index + 1}`,
  price: index * 1.25 + 3,
  inStock: index % 3 > 0,
  tags: ['metal', 'small'],
}));
