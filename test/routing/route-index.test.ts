import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { testApp } from 'foyer-mvc/testing';
import { folderWith } from '../support/folders.js';
import { propertyRuns } from '../support/needs.js';

class Named {
  handleRequest(ctx) {
    return { id: ctx.route.id };
  }
}

const routes = fc.uniqueArray(
  fc.record({
    segments: fc.array(fc.constantFrom('a', 'b', 'c.do', ':'), { maxLength: 3 }),
    isPrefix: fc.boolean(),
    method: fc.constantFrom('GET', 'POST'),
  }),
  { selector: (route) => JSON.stringify(route), maxLength: 14 },
);
const requests = fc.array(
  fc.record({
    segments: fc.array(fc.constantFrom('a', 'b', 'c.do', 'z'), { maxLength: 4 }),
    method: fc.constantFrom('GET', 'POST'),
  }),
  { minLength: 12, maxLength: 12 },
);

function pathOf({ segments, isPrefix }) {
  const named = segments.map((segment, index) => (segment === ':' ? `:p${index}` : segment));
  return `/${[...named, ...(isPrefix ? ['*'] : [])].join('/')}`;
}

/** The documented order, by trying every route: whole paths, then the longest prefix. */
function linearSearch(all, request) {
  const matching = all.filter(({ segments, isPrefix }) => {
    const length = request.segments.length;
    const fits = isPrefix ? segments.length <= length : segments.length === length;
    return (
      fits && segments.every((part, index) => part === ':' || part === request.segments[index])
    );
  });
  const rank = ({ segments, isPrefix }) =>
    `${Number(isPrefix)}${9 - segments.length}${segments.map((part) => Number(part === ':'))}`;
  const [best] = matching
    .filter(({ method }) => method === request.method)
    .sort((a, b) => rank(a).localeCompare(rank(b)));
  if (best) return `r${all.indexOf(best)}`;
  return matching.length > 0 ? 405 : 404;
}

test('the index finds the route that a linear search finds', async () => {
  const property = fc.asyncProperty(routes, requests, async (all, asked) => {
    const elements = all.map(
      (route, index) =>
        `<request id="r${index}" path="${pathOf(route)}" method="${route.method}" handlerClass="Named"/>`,
    );
    const root = folderWith({ 'foyer.xml': `<foyer>${elements.join('')}</foyer>` });
    const client = await testApp({ root, classes: [Named] });
    try {
      for (const request of asked) {
        const response = await client[request.method.toLowerCase()](
          `/${request.segments.join('/')}`,
        );
        const found = response.status === 200 ? JSON.parse(response.text).id : response.status;
        assert.equal(found, linearSearch(all, request), JSON.stringify(request));
      }
    } finally {
      await client.close();
    }
  });
  await fc.assert(property, propertyRuns(60));
});
