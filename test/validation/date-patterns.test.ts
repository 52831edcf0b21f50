import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { validators } from 'foyer-mvc';
import { dateParser } from '#src/validation/validators/dates.js';
import { askJava } from '../java/tables.js';
import { needs, propertyRuns } from '../support/needs.js';

const number = (max) =>
  fc.tuple(fc.nat(max), fc.nat(3)).map(([value, width]) => String(value).padStart(width, '0'));
const word = (words) => fc.constantFrom(...words.split(' '));
const field = (letters, values) => fc.tuple(word(letters), values);

const year = field('y yyyy', fc.oneof(word('1500 1582 1900 2000 2024'), number(2500)));
const month = fc.oneof(field('M MM', number(13)), field('MMM MMMM', word('Feb february OCT Sept')));
const day = field('d dd', fc.oneof(number(32), word('28 29 30 31')));
const extras = [
  fc.oneof(field('E EEEE', word('Sun mon Tuesday Wed Thu Fri Sat')), field('u', number(8))),
  field('H HH k h hh K', number(25)),
  field('mm', number(61)),
  field('a', word('AM pm')),
];

const dates = fc
  .tuple(year, month, day, ...extras)
  .chain(([y, m, d, ...others]) => fc.subarray(others).map((chosen) => [y, m, d, ...chosen]))
  .chain((fields) => fc.shuffledSubarray(fields, { minLength: fields.length }))
  .chain((fields) =>
    fc
      .constantFrom('', '/', ' ', ', ')
      .map((separator) => [0, 1].map((side) => fields.map((pair) => pair[side]).join(separator))),
  );

test('random dates are real where SimpleDateFormat says so', needs('java'), () => {
  const cases = fc.sample(dates, propertyRuns(5000));
  const answers = askJava('dates', cases);
  assert.ok(answers.split('1').length > cases.length / 20, 'Too few dates are real to tell much.');
  const differences = cases.filter(
    ([pattern, value], index) => validators.isDate(value, pattern) !== (answers[index] === '1'),
  );
  assert.deepEqual(differences.slice(0, 10), []);
});

test('a moment that is written in any zone is read back', () => {
  const parse = dateParser("yyyy-MM-dd'T'HH:mm:ss.SSSXXX");
  const moments = fc.date({ min: new Date('1600'), max: new Date('9000'), noInvalidDate: true });
  const zones = fc.constantFrom(['Z', 0], ['+05:30', 330], ['-08:00', -480]);
  const property = fc.property(moments, zones, (moment, [zone, minutes]) => {
    const local = new Date(moment.getTime() + minutes * 60_000).toISOString().replace('Z', zone);
    assert.equal(parse(local).getTime(), moment.getTime());
  });
  fc.assert(property, propertyRuns());
});

test('any text is either a date pattern or a mistake with its cure', () => {
  const pattern = fc.string({ unit: fc.constantFrom(..."GyYMLwWDdFEuaHkKhmsSzZXq'' -") });
  const value = fc.string({ unit: word('1 12 2024 99999999999999999999 - + Z May Mon GMT BC') });
  const property = fc.property(pattern, value, (pattern, value) => {
    try {
      assert.equal(typeof validators.isDate(value, pattern), 'boolean');
    } catch (error) {
      assert.match(error.message, /^isDate has .* It takes a SimpleDateFormat pattern/);
    }
  });
  fc.assert(property, propertyRuns(2000));
});
