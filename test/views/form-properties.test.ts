import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as is from 'class-validator';
import fc from 'fast-check';
import { openPage } from '../support/chromium.js';
import { needs, propertyRuns } from '../support/needs.js';
import { fieldsOf, serveForm } from './support.js';

const length = fc.integer({ min: 0, max: 5 });
const bound = fc.integer({ min: -6, max: 6 }).map((halves) => halves / 2);
const day = fc.integer({ min: 1, max: 5 }).map((date) => new Date(Date.UTC(2030, 0, date)));
const rule = (name, ...args) => fc.tuple(fc.constant(name), ...args);
const words = fc.constant(['a', 'abc']);

/** A rule whose name begins in lower case is a named validator, added in XML. */
const kinds = [
  {
    type: String,
    texts: ['', 'a', 'ab', 'abc', 'äöüß', 'ab cd', 'abcdef'],
    rules: [
      rule('IsString'),
      rule('IsNotEmpty'),
      rule('MinLength', length),
      rule('MaxLength', length),
      rule('Length', length, length),
      rule('IsIn', words),
      rule('isGreaterOrEqualToMinLength', length),
      rule('isLessOrEqualToMaxLength', length),
    ],
  },
  {
    type: Number,
    texts: ['', '-4', '-2.5', '-1', '-0.25', '0', '0.5', '1', '2', '2.75', '3', '4'],
    rules: [
      rule('IsInt'),
      rule('IsNumber'),
      rule('IsPositive'),
      rule('IsNegative'),
      rule('Min', bound),
      rule('Max', bound),
      rule('isInt'),
      rule('isGreaterOrEqualToMin', bound),
      rule('isInRange', fc.constant(-1), length),
    ],
  },
  {
    type: Date,
    texts: ['', '2029-12-31', '2030-01-01', '2030-01-03', '2030-01-05', '2030-01-06'],
    rules: [rule('IsDate'), rule('MinDate', day), rule('MaxDate', day)],
  },
];

const field = fc.oneof(
  ...kinds.map(({ type, texts, rules }) =>
    fc.record({
      type: fc.constant(type),
      texts: fc.constant(texts),
      rules: fc.uniqueArray(fc.oneof(...rules, rule('isNotEmptyOrNull')), {
        maxLength: 3,
        selector: ([name]) => name,
      }),
      presence: fc.constantFrom('Allow', 'Allow', 'IsOptional', 'ValidateIf'),
      stored: fc.constantFrom(...texts),
    }),
  ),
);

function formWith(fields) {
  class Sample {}
  let xml = '';
  for (const [key, { type, rules, presence }] of fields) {
    Reflect.defineMetadata('design:type', type, Sample.prototype, key);
    is[presence](presence === 'ValidateIf' ? () => false : undefined)(Sample.prototype, key);
    for (const [name, ...args] of rules) {
      if (/^[A-Z]/.test(name)) is[name](...args)(Sample.prototype, key);
      else {
        xml += `<validation parameterName="${key}" type="${name}" ${args.length > 0 ? `arguments="${args}"` : ''}/>`;
      }
    }
  }
  return { Sample, xml: `<foyer><request ref="Forms.save">${xml}</request></foyer>` };
}

/** A browser holds only text that a person typed to its length, so that part is spelled out. */
const takenByBrowser = `(form) => Object.entries(form).map(([name, text]) => {
  const control = document.forms[0].elements[name];
  control.value = text;
  const { minLength = -1, maxLength = -1 } = control;
  const fits = text === '' || (text.length >= minLength && (maxLength < 0 || text.length <= maxLength));
  return [control.value === text && fits && control.checkValidity(), control.outerHTML];
})`;

/** HTML has no exclusive bound, a select no length, and steps may count from a stored fraction. */
function mayBeLooser({ rules, stored }, text) {
  const has = (pattern) => rules.some(([name]) => pattern.test(name));
  if (text === '0' && has(/Positive|Negative/)) return true;
  return (has(/IsIn$/) && has(/Length/)) || (stored.includes('.') && text.includes('.'));
}

function isOffered(html, text) {
  return !html.startsWith('<select') || html.includes(`value="${text}"`);
}

test('a browser takes what the server takes, and little else', needs('chromium'), async (t) => {
  const page = await openPage(t);
  const samples = fc.sample(field, propertyRuns(270));
  const verdicts = new Set();
  while (samples.length > 0) {
    const fields = samples.splice(0, 90).map((sample, index) => [`f${index}`, sample]);
    const pick = (choose) => Object.fromEntries(fields.map(([key, it]) => [key, choose(it)]));
    const { Sample, xml } = formWith(fields);
    const site = await serveForm(t, Sample, fieldsOf(...fields.map(([key]) => key)), {
      values: pick(({ stored }) => stored),
      files: { 'foyer.xml': xml },
    });
    await page.goto(site.app.url);

    for (let turn = 0; turn < 12; turn++) {
      const form = pick(({ texts }) => texts[turn % texts.length]);
      const headers = { accept: 'application/json' };
      const { errors = {} } = (await site.post('/', { form, headers })).json;
      const inBrowser = await page.evaluate(`(${takenByBrowser})(${JSON.stringify(form)})`);
      for (const [index, [key, sample]] of fields.entries()) {
        const [isTaken, html] = inBrowser[index];
        if (isTaken && mayBeLooser(sample, form[key])) continue;
        // A select offers its rule's choices, also while that rule does not apply.
        if (sample.presence === 'ValidateIf' && !isOffered(html, form[key])) continue;
        const story = `"${form[key]}" in ${html}, ${sample.presence} ${JSON.stringify(sample.rules)}`;
        assert.equal(isTaken, !errors[key], story);
        verdicts.add(isTaken);
      }
    }
  }
  assert.equal(verdicts.size, 2);
});
