import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { findOpenings } from '#src/cli/reports/openings.js';
import { passageOf } from '#src/cli/reports/passage.js';
import { https } from '#src/controls/https.js';
import { admits } from '#src/model/controls.js';
import { propertyRuns } from '../support/needs.js';
import { alias, change, guard, layer, optionsWith } from './random-layers.js';
import { inspect } from './support.js';

const below = (paths) => paths.flatMap((path) => ['a', 'b', 'c', 'd'].map((to) => `${path}/${to}`));
const folders = ['', ...below(['']), ...below(below(['']))];
const paths = folders.flatMap((path) => ['/', '/c.txt', '/e'].map((end) => path + end));
const requests = [...paths, ...below(folders)].flatMap((path) =>
  ['GET', 'POST', 'PUT'].flatMap((method) =>
    [undefined, 'go', 'run'].map((action) => ({ method, path, action })),
  ),
);
const visitors = [undefined, [], ['x'], ['y'], ['z'], ['x', 'y']].flatMap((roles) =>
  [false, true].map((secure) => ({ user: roles && { id: 1, roles }, secure })),
);

/** For each request, the handler, page or file that it leads to, and the visitors who get there. */
function accessIn(deployed) {
  return requests.map((request) => {
    const { found, controls, diversion } = passageOf(deployed, request);
    const file = found.kind === 'file' ? found.servletPath : undefined;
    const target = found.kind === 'route' ? found.route.handler.name : (found.view ?? file);
    const needsHttps = controls.some(({ kind }) => kind === https);
    const passes = ({ user, secure }) => (secure || !needsHttps) && admits(controls, () => user);
    return {
      request,
      target,
      route: found.route?.id,
      admitted: diversion ? [] : visitors.filter(passes),
    };
  });
}

/** By trying them all: a request that newly lets somebody through. */
function firstOpened(before, after) {
  const old = accessIn(before);
  const toTarget = new Map();
  for (const { target, admitted } of old) {
    toTarget.set(target, new Set([...(toTarget.get(target) ?? []), ...admitted]));
  }
  return accessIn(after).find(({ target, route, admitted }, index) => {
    if (target === undefined || !toTarget.has(target)) return false;
    const isSame = old[index].target === target && old[index].route === route;
    const earlier = isSame ? new Set(old[index].admitted) : toTarget.get(target);
    return admitted.some((visitor) => !earlier.has(visitor));
  });
}

async function withoutAndWithLast(layers) {
  const inspection = await inspect(optionsWith(layers));
  const pair = [await inspection.check(inspection.files.slice(0, -1)), await inspection.check()];
  fc.pre(inspection.problems.errors.length === 0);
  return pair;
}

const fileOf = (part, length) =>
  fc.array(part, length).map((parts) => `<foyer>${parts.join('')}</foyer>`);
const guards = fileOf(guard, { minLength: 2, maxLength: 4 });
const moves = fileOf(fc.oneof(change, alias), { minLength: 1, maxLength: 2 });
const base = fc.tuple(guards, fc.array(layer, { maxLength: 2 })).map((layers) => layers.flat());

test('diff reports an opening wherever trying many requests finds one', async () => {
  let opened = 0;
  const isSeen = fc.asyncProperty(base, moves, async (layers, last) => {
    const pair = await withoutAndWithLast([...layers, last]);
    const example = firstOpened(...pair);
    if (!example) return;
    opened++;
    assert.notDeepEqual(findOpenings(...pair), [], `It missed ${JSON.stringify(example)}`);
  });
  await fc.assert(isSeen, propertyRuns(60));
  assert.ok(opened >= 3, `Only ${opened} of the layers opened anything.`);
});

test('more guards open nothing', async () => {
  const isQuiet = fc.asyncProperty(base, guards, async (layers, last) => {
    const pair = await withoutAndWithLast([...layers, last]);
    assert.deepEqual(findOpenings(...pair), []);
  });
  await fc.assert(isQuiet, propertyRuns(30));
});
