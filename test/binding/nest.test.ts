import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { nest } from '#src/binding/nest.js';
import { defaultLimits } from '#src/http/limits.js';
import { propertyRuns } from '../support/needs.js';

interface Data {
  rows?: { id: string }[];
  a?: { b: unknown; d: { e: string } };
}

const step = fc.constantFrom('.a', '[b]', '[0]', '.1', '[]', '[900]', '[', '.');
const name = fc.tuple(fc.constantFrom('a', 'b', '7'), fc.array(step, { maxLength: 5 }));
const value = fc.oneof(fc.string(), fc.array(fc.string(), { minLength: 2, maxLength: 3 }));
const fields = fc.dictionary(
  name.map(([first, steps]) => first + steps.join('')),
  value,
);

const leavesOf = (tree) =>
  typeof tree === 'string' ? [tree] : Object.values(tree).flatMap(leavesOf);

test('nesting loses no value', () => {
  const losesNone = (given) => {
    assert.deepEqual(leavesOf(nest([given], defaultLimits)).sort(), leavesOf(given).sort());
  };
  fc.assert(fc.property(fields, losesNone), propertyRuns(300));
});

const ballast = { [`z${'.z'.repeat(31)}`]: Array(1600).fill('') };

test('a huge form, whose depths are built when they are read, gives the same data', () => {
  const isAlike = (given) => {
    const huge = nest([given, ballast], defaultLimits);
    delete huge.z;
    assert.deepEqual(huge, nest([given], defaultLimits));
  };
  fc.assert(fc.property(fields, isAlike), propertyRuns(100));
});

test('the data of a huge form can be changed, frozen and cloned', () => {
  const given = { 'rows[0].id': '2', 'rows[1].id': '1', 'a.b.c': '1', 'a.d.e': '2' };
  const { rows, a } = nest([given, ballast], defaultLimits) as Data;
  rows.sort((one, other) => one.id.localeCompare(other.id)).push({ id: '3' });
  rows.shift();
  a.b = undefined;
  Object.freeze(a).d.e = '3';
  assert.deepEqual(structuredClone({ rows, a }), {
    rows: [{ id: '2' }, { id: '3' }],
    a: { b: undefined, d: { e: '3' } },
  });
});
