import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as rules from 'class-validator';
import fc from 'fast-check';
import { propertyRuns } from '../support/needs.js';
import { serveForm } from './support.js';

const unit = fc.constantFrom('a', 'a', ' ', '\r\n', '😀', '\ufe0f', '\ufe0e');
const text = fc.oneof(fc.string({ unit, maxLength: 7 }), fc.constant('shop@example.com'));
const number = fc.oneof(fc.integer({ min: -2, max: 5 }), fc.constantFrom(2.5, 0.125, 1e21));
const scalar = fc.oneof(text, number, fc.boolean(), fc.constantFrom(null, undefined));

/** Rules, each with values of a type that binding leaves as they are. */
const samples = [
  [text, rules.Length(2, 4)],
  [text, rules.Length(1)],
  [text, rules.MinLength(2), rules.IsString()],
  [text, rules.MaxLength(3), rules.IsNotEmpty()],
  [text, rules.IsEmail()],
  [text, rules.IsEnum({ A: 'a', B: 'aa' })],
  [number, rules.IsInt(), rules.Min(0), rules.Max(3)],
  [number, rules.IsNumber(), rules.IsPositive()],
  [number, rules.IsNumber({ maxDecimalPlaces: 1 })],
  [number, rules.IsEnum({ 1: 'One', One: 1 })],
  [fc.boolean(), rules.IsBoolean()],
  [scalar, rules.IsDefined()],
  [scalar, rules.IsNotEmpty()],
  [scalar, rules.IsIn(['a', 1, null])],
  [fc.array(number, { maxLength: 3 }), rules.ArrayNotEmpty(), rules.Min(0, { each: true })],
  [fc.array(text, { maxLength: 4 }), rules.IsArray(), rules.ArrayMinSize(2), rules.ArrayMaxSize(3)],
  [fc.array(text, { maxLength: 2 }), rules.IsOptional(), rules.Length(1, 3, { each: true })],
];

test("the rules that have a shortcut give class-validator's own answers", async (t) => {
  class Sample {}
  samples.forEach(([, ...decorators], index) => {
    for (const decorate of decorators) decorate(Sample.prototype, `field${index}`);
  });
  const { outcomeOf } = await serveForm(t, Sample);
  const fields = Object.fromEntries(samples.map(([value], index) => [`field${index}`, value]));
  const agrees = async (json) => {
    const expected = rules
      .validateSync(Object.assign(new Sample(), json))
      .map(({ property, constraints }) => [property, Object.values(constraints).sort()]);
    const { errors = {} } = await outcomeOf({ json });
    const actual = Object.entries(errors).map(([name, messages]) => [name, messages.sort()]);
    assert.deepEqual(actual, expected);
  };
  await fc.assert(
    fc.asyncProperty(fc.record(fields, { requiredKeys: [] }), agrees),
    propertyRuns(300),
  );
});

test('a number that JavaScript prints with an exponent has its decimal places counted', async (t) => {
  class Price {
    @rules.IsNumber({ maxDecimalPlaces: 2 }) coarse!: number;
    @rules.IsNumber({ maxDecimalPlaces: 8 }) fine!: number;
  }
  const { outcomeOf } = await serveForm(t, Price);
  const pathsOf = async (form) => Object.keys((await outcomeOf({ form })).errors);
  assert.deepEqual(await pathsOf('coarse=0.0000001&fine=0.0000001'), ['coarse']);
  assert.deepEqual(await pathsOf('coarse=0.00000015&fine=0.000000015'), ['coarse', 'fine']);
});

test('a field may have any name, and is read only from the request', async (t) => {
  const names = ['a"b', "c'd", 'e\\', '${f}', 'g\nh', 'value', 'valueOf'];
  class Odd {}
  for (const name of names) rules.IsString()(Odd.prototype, name);
  const { outcomeOf } = await serveForm(t, Odd);
  const json = Object.fromEntries(names.map((name) => [name, name]));
  assert.deepEqual(await outcomeOf({ json }), json);
  assert.deepEqual(Object.keys((await outcomeOf({ json: {} })).errors), names);
});
