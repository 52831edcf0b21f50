import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { StartupError } from 'foyer-mvc';
import { explanationOf } from '#src/cli/reports/explanation.js';
import { isReadable, rulesDialect } from '../support/extensions.js';
import { propertyRuns } from '../support/needs.js';
import { serve } from '../support/serve.js';
import { layer, optionsWith } from './random-layers.js';
import { inspect } from './support.js';

const { array, constantFrom, oneof, record, subarray, tuple } = fc;

const request = record({
  method: constantFrom('GET', 'GET', 'GET', 'POST', 'PUT', 'HEAD', 'OPTIONS'),
  url: tuple(
    constantFrom('', '/a', '/a', '/b', '/b', '/c', '/d', '/%61', '/d/../b'),
    array(constantFrom('/b', '/c', '/d', '/c.txt', ';v=1'), { maxLength: 2 }),
    constantFrom('', '', '', '/', '.jsp'),
    constantFrom('', '', '', '?action=go', '?action=run'),
  ).map(([first, more, end, query]) => (first + more.join('') + end).replace(/^\/?/, '/') + query),
  roles: oneof(constantFrom(undefined), subarray(['x', 'y', 'z']), constantFrom(['x', 'y', 'z'])),
  secure: fc.boolean(),
});

/** What an operator would expect of the server, having read the explanation. */
function expectedFrom(
  { kind, route, params, answer: [first], guards, filters },
  { roles, secure },
) {
  const demands = guards.map(({ text }) => text);
  if (kind === 'refused') return { status: parseInt(first.text) };
  if (demands.includes('HTTPS') && !secure) return { status: 'insecure' };
  if (demands.includes('denied')) return { status: 403 };
  for (const demand of demands.filter((text) => text !== 'HTTPS')) {
    if (!roles) return { status: 401 };
    const accepted = demand.replace('role ', '').split(' or ');
    if (demand !== 'logged in' && !accepted.some((role) => roles.includes(role))) {
      return { status: 403 };
    }
  }
  const isRedirect = kind === 'folder' || kind === 'dispatch-rule';
  return {
    status: isRedirect ? 'redirect' : parseInt(first.text) || 200,
    ...(route && { route, params: { ...params } }),
    ...(filters.length > 0 && { filters: filters.map(({ text }) => text).join(', ') }),
  };
}

async function observed(site, { method, url, roles, secure }) {
  const headers = { 'x-forwarded-proto': secure ? 'https' : 'http' };
  const response = await site.send(method, url, { headers, user: roles?.join() });
  const { location, 'x-route': route, 'x-params': params, 'x-mark': marks } = response.headers;
  const isInsecure =
    response.text.includes('Use HTTPS') || (!secure && location?.startsWith('https:'));
  if (isInsecure) return { status: 'insecure' };
  return {
    status: location ? 'redirect' : response.status,
    ...(route && { route, params: JSON.parse(params) }),
    ...(marks && { filters: marks }),
  };
}

test('explain names the route, the guards and the filters that the server applies', async (t) => {
  const seen = new Set();
  const requests = array(request, { minLength: 25, maxLength: 25 });
  const agrees = fc.asyncProperty(
    array(layer, { maxLength: 4 }),
    requests,
    async (layers, sent) => {
      const options = optionsWith(layers);
      const inspection = await inspect(options);
      const deployed = await inspection.check();
      if (inspection.problems.errors.length > 0) {
        return assert.rejects(serve(t, options), StartupError);
      }
      const site = await serve(t, options);
      for (const one of sent) {
        const expected = expectedFrom(explanationOf(deployed, one.method, one.url), one);
        assert.deepEqual({ one, ...(await observed(site, one)) }, { one, ...expected });
        seen.add(expected.route ?? expected.status);
      }
      await site.app.close();
    },
  );
  await fc.assert(agrees, propertyRuns(100));

  const kinds = [200, 204, 401, 403, 404, 405, 'insecure'];
  if (isReadable(rulesDialect)) kinds.push('redirect');
  const routes = ['First.show', 'First.change', 'Second.rest', 'Action', 'c', 'default'];
  assert.deepEqual(
    [...kinds, ...routes].filter((one) => !seen.has(one)),
    [],
  );
});
