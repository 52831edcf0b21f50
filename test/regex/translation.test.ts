import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Problems } from '#src/model/problems.js';
import { compileRegex } from '#src/regex/compile.js';
import { askJava } from '../java/tables.js';
import { needs, propertyRuns } from '../support/needs.js';

function compile(source) {
  const problems = new Problems();
  return { regex: compileRegex(source, { member: 'test' }, problems, ''), problems };
}

const joined = (part, maxLength) => fc.array(part, { maxLength }).map((parts) => parts.join(''));
const oneOf = (words) => fc.constantFrom(...words.split(' '));

const { pattern } = fc.letrec((tie) => ({
  member: fc.oneof({ maxDepth: 2 }, oneOf('a b A 1 a-c \\d \\W \\p{Lower} \\- .'), tie('set')),
  set: fc
    .tuple(fc.constantFrom('', '^'), tie('member'), fc.constantFrom('', '&&'), tie('member'))
    .map((parts) => `[${parts.join('')}]`),
  group: fc
    .tuple(oneOf('( ( (?: (?i: (?s: (?= (?! (?>'), tie('pattern'))
    .map(([opening, body]) => `${opening}${body})`),
  atom: fc.oneof(
    { maxDepth: 3 },
    oneOf('a a b A 1 . \\w \\s \\S \\. \\Qa.\\E \\x61 \\1'),
    tie('set'),
    tie('group'),
  ),
  piece: fc.oneof(
    { arbitrary: oneOf('^ \\z \\b \\B (?i) (?-i) (?<=a) (?<!b) |'), weight: 1 },
    {
      arbitrary: fc
        .tuple(tie('atom'), oneOf('    * + ? *? +? ?? *+ ++ {2} {0,2} {1,}'))
        // Java ends a counted group at an empty round, even short of the count: a known difference.
        .filter(([atom, count]) => count !== '{2}' || !atom.endsWith(')'))
        .map((parts) => parts.join('')),
      weight: 4,
    },
  ),
  pattern: joined(tie('piece'), 3),
}));

const text = joined(fc.constantFrom(...'aaabbA1. \n'), 4);

test('random patterns match what they match in Java', needs('java'), () => {
  const cases = fc
    .sample(fc.tuple(pattern, fc.array(text, { minLength: 20, maxLength: 20 })), propertyRuns(1000))
    .flatMap(([source, texts]) => {
      const { regex, problems } = compile(source);
      if (!regex) assert.match(problems.errors[0].message, /backreference|group that can be empty/);
      return regex ? texts.map((input) => [source, input, regex.test(input)]) : [];
    });
  const answers = askJava(
    'regex',
    cases.map(([source, input]) => [source, input]),
  );
  assert.ok(answers.split('1').length > cases.length / 20, 'Too few texts match to tell much.');
  const differences = cases.filter(
    ([, , matches], index) => answers[index] !== (matches ? '1' : '0'),
  );
  assert.deepEqual(differences.slice(0, 10), []);
});

test('any text is either a pattern or one problem', () => {
  const syntax = oneOf(
    '( ) [ ] { } (? (?< (?<n> (?x) (?m) (?iu) \\ \\Q \\E \\p \\k<n> \\1 \\u \\x \\c && ^ $ - * + ? | . , : = ! > # a 1 9999 😀 \ud800 \n',
  );
  const property = fc.property(
    joined(syntax, 12),
    fc.string({ unit: 'binary' }),
    (source, input) => {
      const { regex, problems } = compile(source);
      assert.deepEqual(
        problems.errors.map(({ code }) => code),
        regex ? [] : ['bad-regex'],
      );
      if (regex) assert.equal(regex.exec(input)?.[0], regex.test(input) ? input : undefined);
    },
  );
  fc.assert(property, propertyRuns(2000));
});

test('both engines give the same groups', () => {
  const property = fc.property(text, text, (head, tail) => {
    const source = '([ab]*?)(a+|(1))?(?<rest>(?s).*)';
    const [linear, backtracking] = [source, `(?=)${source}`].map(compile);
    assert.deepEqual(
      [linear.problems.warnings.length, backtracking.problems.warnings.length],
      [0, 1],
    );
    assert.deepEqual(backtracking.regex.exec(head + tail), linear.regex.exec(head + tail));
  });
  fc.assert(property, propertyRuns(100));
});
