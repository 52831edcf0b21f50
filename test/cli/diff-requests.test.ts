import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { StartupError } from 'foyer-mvc';
import { propertyRuns } from '../support/needs.js';
import { serve } from '../support/serve.js';
import { application, baseFile, laterFile, paths } from './random-applications.js';
import { applicationWith, foyer } from './support.js';

const allKeys = ['x', 'y', 'P', 'Q', 'F', 'https', 'login'];
const without = (...lacking) => allKeys.filter((key) => !lacking.includes(key));
const visitors = [...allKeys.map((key) => without(key)), without('x', 'y')];
const requests = paths.flatMap((path) => [
  ['GET', path],
  ['POST', path],
]);
/** More than any of the limits admits. */
const burst = 4;

let clients = 0;

/** Nobody has seen this address or user before, so no limit has counted them. */
function newClient(keys) {
  clients++;
  return {
    'x-keys': keys.join(),
    'x-forwarded-for': `10.${clients >> 16}.${(clients >> 8) & 255}.${clients & 255}`,
    'x-forwarded-proto': keys.includes('https') ? 'https' : 'http',
    ...(keys.includes('login') && { 'x-user': `user ${clients}` }),
  };
}

/** All that somebody achieves, such as "A.m, twice in a row" or "A.m with y,P". */
async function accessTo(site) {
  const access = new Set();
  async function reach([method, path], headers) {
    const response = await site.send(method, path, { headers });
    assert.notEqual(response.status, 500, response.text);
    return response.status === 200 ? response.json.reached : undefined;
  }

  for (const request of requests) {
    const headers = newClient(allKeys);
    const handler = await reach(request, headers);
    if (!handler) continue;
    access.add(handler);
    for (let times = 2; times <= burst && (await reach(request, headers)); times++) {
      access.add(`${handler}, ${times} times in a row`);
    }
    for (const keys of visitors) {
      if (await reach(request, newClient(keys))) access.add(`${handler} with ${keys}`);
    }
  }
  return access;
}

test('whenever real requests show that somebody gains access, diff has exited with 1', async (t) => {
  const outcomes = { gained: 0, same: 0 };

  async function accessWith(root, config) {
    const { options } = await import(pathToFileURL(join(root, 'app/options.js')).href);
    const site = await serve(t, { ...options, root, config }).catch((error) => {
      fc.pre(!(error instanceof StartupError));
      throw error;
    });
    return accessTo(site).finally(() => site.app.close());
  }

  const isReported = fc.asyncProperty(
    application,
    baseFile,
    laterFile,
    async (code, base, later) => {
      const root = applicationWith({
        'app/options.js': code,
        'app/main.js': `import { bootstrap } from 'foyer-mvc';
        import { options } from './options.js';
        await bootstrap({ ...options, config: ['base.xml'] });`,
        'base.xml': base,
        'later.xml': later,
      });
      const after = await accessWith(root, ['base.xml', 'later.xml']);
      const before = await accessWith(root, ['base.xml']);
      const gained = [...after].filter((one) => !before.has(one));
      outcomes[gained.length > 0 ? 'gained' : 'same']++;
      if (gained.length === 0) return;

      const { code: exitCode, stdout, stderr } = await foyer(root, 'diff later.xml');
      assert.match(stdout, /It opens:/, `It missed ${gained[0]}.\n${stdout}${stderr}`);
      assert.equal(exitCode, 1);
    },
  );
  await fc.assert(isReported, propertyRuns(40));
  assert.ok(outcomes.gained >= 5 && outcomes.same >= 5, JSON.stringify(outcomes));
  t.diagnostic(JSON.stringify(outcomes));
});
