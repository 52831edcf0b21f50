import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Get, RequestMapping, Validate, validators } from 'foyer-mvc';
import { readTable } from '../java/tables.js';
import { problemsOf, serve } from '../support/serve.js';

/** Each validator with its argument, values that pass, and values that fail. */
const examples = [
  ['isNotEmptyOrNull', undefined, ['a', '0', ' a '], [' ', '\t\n']],
  ['isEmptyOrNull', undefined, [' '], ['a', '0']],
  ['isByte', undefined, ['-128'], ['128']],
  ['isShort', undefined, ['32767'], ['32768']],
  ['isInt', undefined, ['+7'], ['7.0', '٣']],
  ['isLong', undefined, ['9223372036854775807'], ['9223372036854775808']],
  ['isFloat', undefined, ['1.5e3'], ['1e39', '1.5f']],
  ['isDouble', undefined, ['1e39'], ['1e309', '1d', '0x1p3']],
  ['isInRange', '-1.5, 10', ['-1.5', '10', '1e1', '0'], ['-1.6', '10.01', 'ten', ' ', '0x5']],
  ['isGreaterOrEqualToMin', '18', ['18', '18.5', '1e30'], ['17.99', 'Infinity']],
  ['isLessOrEqualToMax', '9007199254740992', ['9007199254740992', '-1'], ['9007199254740993']],
  ['isGreaterOrEqualToMinLength', '2', ['ab', 'abc'], ['a', '😀']],
  ['isLessOrEqualToMaxLength', '2', ['a', '😀😀'], ['abc']],
  ['isEqualTo', 'a,b', ['a,b'], ['a', 'A,B']],
  ['isEqualToIgnoreCase', 'Été', ['éTÉ'], ['ete']],
  ['startsWith', 'ab', ['ab', 'abc'], ['Abc', 'cab']],
  ['startsWithIgnoreCase', 'ΟΣ', ['οσα'], ['αοσ']],
  ['endsWith', '.pdf', ['a.pdf'], ['a.PDF', 'a.pdfx']],
  ['endsWithIgnoreCase', '.pdf', ['a.PDF'], ['apdf']],
  ['isSubstring', 'red,green', ['red', 'd,g'], ['Red', 'red,green,blue']],
  ['isSubstringIgnoreCase', 'red,green', ['GREEN'], ['blue']],
  ['isTrueFalse', undefined, ['true', 'FALSE'], ['yes', '1']],
  ['isYesNo', undefined, ['Yes', 'no'], ['y', 'true']],
  ['isEmail', undefined, ['a.b+c@example.com'], ['a@b', 'a b@example.com', '\ud800@example.com']],
  [
    'isUrl',
    undefined,
    ['https://example.com/a?b=c#d', 'http://localhost:3000', 'ftp://example.com'],
    ['example.com', 'javascript:alert(1)', 'http://', 'http://a b.com', '//example.com'],
  ],
  ['isCreditCard', undefined, ['4111111111111111', '4111 1111 1111 1111'], ['4111111111111112']],
  ['isIsbn', undefined, ['0-8044-2957-X', '978-0-306-40615-7'], ['9780306406158', '123']],
  ['isDate', 'MMM d, yyyy', ['Feb 29, 2024'], ['Feb 29, 2023', 'Feb 2E1, 2024']],
  ['matchesRegExp', '\\d{2,3}', ['12', '123'], ['1234', 'a12', '12\n']],
];

test('there are 29 validators', () => {
  assert.equal(examples.length, 29);
  assert.deepEqual(
    Object.keys(validators),
    examples.map(([name]) => name),
  );
});

for (const [name, argument, passing, failing] of examples) {
  test(name, () => {
    const passes = (value) => validators[name](value, argument);
    assert.deepEqual([...passing, ...failing].filter(passes), passing);
    for (const empty of ['', null, undefined]) {
      assert.equal(passes(empty), name !== 'isNotEmptyOrNull');
    }
  });
}

test('every validator gets through a mebibyte of anything', () => {
  const values = ['0', '9', ' ', 'a', 'a.', 'a@', '-', '😀'].map((unit) =>
    unit.repeat(2 ** 20 / unit.length).concat('!'),
  );
  const byLength = ['isNotEmptyOrNull', 'isGreaterOrEqualToMinLength'];
  for (const [name, argument] of examples) {
    for (const value of values) {
      assert.equal(validators[name](value, argument), byLength.includes(name), name);
    }
  }
});

test('a pattern that would backtrack for ever fails the value', () => {
  assert.equal(validators.matchesRegExp(`${'a'.repeat(2 ** 20)}!`, '(a+)+'), false);
  assert.equal(validators.matchesRegExp(`${'a'.repeat(60)}!`, '(?=a)(a+)+'), false);
  assert.equal(validators.matchesRegExp('a'.repeat(60), '(?=a)(a+)+'), true);
});

function handlerWith(...rules) {
  @RequestMapping()
  class Checked {
    @Get('/')
    @Validate(...rules)
    show() {
      return {};
    }
  }
  return Checked;
}

test('a failure says what is expected, unless the rule has its own message', async (t) => {
  const Checked = handlerWith(
    { parameter: 'guests', type: 'isInRange', arguments: '1,8' },
    { parameter: 'name', type: 'isNotEmptyOrNull', errorMessage: 'Who are you?' },
  );
  const { get } = await serve(t, { classes: [Checked] });
  assert.deepEqual((await get('/?guests=9')).json.errors, {
    guests: ['This field must be a number from 1 to 8.'],
    name: ['Who are you?'],
  });
});

test('unknown validators and wrong arguments stop the start together', async () => {
  const types = ['isEmial', 'constructor', 'isInRange'];
  const Checked = handlerWith(...types.map((type) => ({ parameter: 'a', type })));
  const problems = await problemsOf({ classes: [Checked] });
  assert.deepEqual(
    problems.map(({ code }) => code),
    ['unknown-validator', 'unknown-validator', 'bad-validator-arguments'],
  );
  assert.match(problems[0].message, /Did you mean "isEmail"/);
  assert.match(problems[1].message, /The validators are isNotEmptyOrNull, /);
});

test('without a week, YYYY is the year', () => {
  assert.equal(validators.isDate('2026-12-31', 'YYYY-MM-dd'), true);
  assert.equal(validators.isDate('2026-02-29', 'YYYY-MM-dd'), false);
});

test('a wrong argument is a TypeError that says what to write', () => {
  const mistakes = [
    ['isInRange', '10,1', /two numbers, the lower first/],
    ['isInRange', '1', /two numbers/],
    ['isGreaterOrEqualToMin', 'ten', /takes a number/],
    ['isLessOrEqualToMaxLength', '-1', /a whole number/],
    ['isEqualTo', undefined, /isEqualTo has no arguments/],
    ['isInt', '5', /takes no arguments/],
    ['isDate', undefined, /SimpleDateFormat/],
    ['isDate', 'yyyy-MM-ddTHH', /T stands for nothing. Put plain text in single quotes/],
    ['matchesRegExp', '*.pdf', /Write \.\* for any text/],
  ];
  for (const [name, argument, message] of mistakes) {
    assert.throws(() => validators[name]('x', argument), { name: 'TypeError', message });
  }
});

test('what Java has and Foyer lacks is refused by name', () => {
  const features = {
    '\\X': 'a grapheme cluster',
    '\\b{g}': 'a grapheme boundary',
    '\\N{DIGIT ONE}': 'a named character',
    '\\p{InGreek}': 'the property \\p{InGreek}',
    '\\p{javaLowerCase}': 'the property \\p{javaLowerCase}',
    '(?U)\\w': 'the flag (?U)',
    '(a)?\\1': 'a group that may not have matched',
    '(?i)(a)\\1': 'a backreference that ignores case',
    '(?<=a?+)b': 'a possessive quantifier in a lookbehind',
    '(a*?)++': 'repetition of a group that can be empty',
    '[a&&]': 'an && without a set on each side',
    [`${'('.repeat(101)}${')'.repeat(101)}`]: 'more than 100 levels',
  };
  for (const [pattern, feature] of Object.entries(features)) {
    assert.throws(
      () => validators.matchesRegExp('x', pattern),
      (error) => error.message.includes(feature),
    );
  }
});

describe("Java's recorded answers", () => {
  const checks = {
    regex: validators.matchesRegExp,
    dates: validators.isDate,
    numbers: (input, name) => validators[name](input),
  };
  for (const [kind, check] of Object.entries(checks)) {
    test(kind, () => {
      const { inputs, rows } = readTable(kind);
      for (const { pattern, accepted } of rows) {
        const ours = () => inputs.filter((input) => check(input, pattern));
        if (accepted) assert.deepEqual({ pattern, accepted: ours() }, { pattern, accepted });
        else assert.throws(ours, TypeError, pattern);
      }
    });
  }
});
