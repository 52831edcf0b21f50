import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as rules from 'class-validator';
import fc from 'fast-check';
import { Type, Upload } from 'foyer-mvc';
import { digest, Echo, formType, multipart } from '../binding/support.js';
import { browser } from '../support/http.js';
import { propertyRuns } from '../support/needs.js';
import { serve } from '../support/serve.js';
import { serveForm } from './support.js';

const always = { always: true };
const strict = { groups: ['strict'] };
const isEven = {
  name: 'isEven',
  validator: { validate: async (n) => n % 2 === 0, defaultMessage: () => 'odd' },
};

class Part {
  @rules.IsInt(always) @rules.Max(5, strict) @rules.ValidateBy(isEven) size!: number;
  @rules.IsOptional(always) @rules.IsIn(['a', 'bb'], always) kind?: string;
}

class Base {
  @rules.IsDefined(always) @rules.Length(2, 4) @rules.IsAlpha('en-US', strict) name!: string;
}

class Sample extends Base {
  @rules.IsOptional() @rules.IsEmail({}, always) email?: string;
  @rules.Allow(always) urgent?: boolean;
  @rules.ValidateIf((form) => form.urgent, always) @rules.IsNotEmpty(always) reason?: string;
  @rules.Min(3, { ...always, validateIf: (form) => !form.urgent }) days?: number;
  @rules.ArrayMaxSize(2, always) @rules.MinLength(2, { each: true, ...strict }) tags!: string[];
  @rules.ValidateNested(always) main!: Part;
  @rules.ValidateNested({ each: true, ...always }) @Type(() => Part) parts!: Part[];
}

function flatten(errors, prefix = '') {
  return errors.flatMap(({ property, constraints = {}, children = [] }) => [
    ...Object.values(constraints).map((message) => `${prefix}${property}: ${message}`),
    ...flatten(children, `${prefix}${property}.`),
  ]);
}

const word = fc.constantFrom('', 'a', 'bb', 'b2', 'abcde', 'shop@example.com');
const number = fc.oneof(fc.integer({ min: -1, max: 8 }), fc.constant(2.5));
const part = fc.record({ size: number, kind: fc.option(word) }, { requiredKeys: [] });
const sample = fc.record(
  {
    name: word,
    email: fc.option(word),
    urgent: fc.boolean(),
    reason: word,
    days: number,
    tags: fc.array(word, { maxLength: 3 }),
    main: part,
    parts: fc.array(part, { maxLength: 3 }),
  },
  { requiredKeys: ['main', 'parts'] },
);

for (const groups of [undefined, ['strict']]) {
  test(`the plan gives class-validator's own answers (groups: ${groups})`, async (t) => {
    const { outcomeOf } = await serveForm(t, Sample, { groups });
    const partOf = (data) => Object.assign(new Part(), data);
    const agrees = async (json) => {
      const nested = { main: partOf(json.main), parts: json.parts.map(partOf) };
      const expected = await rules.validate(Object.assign(new Sample(), json, nested), { groups });
      const { errors = {} } = await outcomeOf({ json });
      const lines = Object.entries(errors).flatMap(([path, all]) =>
        all.map((it) => `${path}: ${it}`),
      );
      assert.deepEqual(lines.sort(), flatten(expected).sort());
    };
    const valid = { name: 'bb', days: 3, tags: [], main: { size: 2 }, parts: [] };
    await fc.assert(fc.asyncProperty(sample, agrees), { ...propertyRuns(), examples: [[valid]] });
  });
}

class Everything extends Sample {
  @rules.IsOptional() @rules.MinDate(new Date(0)) date?: Date;
  @rules.IsOptional() @rules.IsUrl() @rules.IsByteLength(0, 9) loose?: unknown;
  @rules.IsOptional() @rules.IsByteLength(0, 9, { each: true }) list?: unknown[];
  @rules.IsOptional() @Type(() => Upload) file?: Upload;
  @rules.IsOptional() @Type(() => Everything) self?: Everything;
}

const key = fc.constantFrom(
  ...'name email urgent days tags main parts size date loose list file self'.split(' '),
  ...['', '0', '1', '999999999', '-1', 'length', '__proto__', 'constructor', 'toString'],
);
const text = fc.oneof(word, fc.string({ unit: 'binary' }), fc.constantFrom('\ud800@a.bc', '1e999'));
const { data } = fc.letrec((tie) => ({
  value: fc.oneof(
    text,
    fc.jsonValue({ maxDepth: 0 }),
    fc.array(tie('value'), { maxLength: 2 }),
    tie('data'),
  ),
  data: fc.dictionary(key, tie('value'), { maxKeys: 3 }),
}));
const step = key.chain((name) => fc.constantFrom(`.${name}`, `[${name}]`, `[${name}`));
const fieldName = fc
  .tuple(key, fc.array(step, { maxLength: 3 }))
  .map((steps) => steps.flat().join(''));
const parts = fc.array(
  fc.record({ name: fieldName, value: text, file: text }, { requiredKeys: ['name', 'value'] }),
);
const wellFormed = fc.oneof(
  data.map((it) => ({ headers: { 'content-type': 'application/json' }, body: JSON.stringify(it) })),
  fc.array(fc.tuple(fieldName, text)).map((pairs) => {
    return { headers: { 'content-type': formType }, body: `${new URLSearchParams(pairs)}` };
  }),
  parts.map((it) => multipart(it)),
);
const damage = fc.option(fc.tuple(fc.nat(), fc.nat(9), fc.uint8Array({ maxLength: 3 })), {
  freq: 2,
});

function damaged(body, [position, removed, added]) {
  const bytes = Buffer.from(body);
  const at = position % (bytes.length + 1);
  return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
}

test('nothing that a client sends is a 500', async (t) => {
  const files = { 'views/form.eta': '<%= it.values.name %> <%= it.values.main?.size %>' };
  const { post } = await serveForm(t, Everything, { view: 'form', files });
  const survives = async ({ headers, body }, harm) => {
    const options = {
      headers: { ...headers, ...browser },
      body: harm ? damaged(body, harm) : body,
    };
    const { status } = await post('/', options);
    assert.ok([200, 400, 415, 422].includes(status), `${status}`);
  };
  await fc.assert(fc.asyncProperty(wellFormed, damage, survives), propertyRuns(400));
});

test('any text and any bytes arrive as they were sent', async (t) => {
  const { post } = await serve(t, { classes: [Echo] });
  const nearBoundary = fc.array(fc.constantFrom('\r\n', '\r', '--', '-', 'bound', 'ar', '\0', 'é'));
  const arrives = async (value, pieces) => {
    const content = pieces.join('');
    assert.deepEqual((await post('/echo', { form: { value } })).json, { body: { value } });
    const sent = multipart([
      { file: 'a', value: content },
      { name: 'value', value },
    ]);
    const { fields, files } = (await post('/files', sent)).json;
    assert.deepEqual([fields, files[0].digest], [{ value }, digest(content)]);
  };
  const property = fc.asyncProperty(fc.string({ unit: 'binary' }), nearBoundary, arrives);
  await fc.assert(property, propertyRuns(100));
});

test("@IsEmail() gives the library's own answer, on plain addresses and near them", async (t) => {
  const ownRule = {
    name: 'isEmail',
    constraints: [undefined],
    validator: { validate: () => false },
  };
  class Contact {
    @rules.IsEmail() email!: string;
    @rules.IsOptional() @rules.IsEmail({ host_blacklist: ['a.bc'] }) strict?: string;
    @rules.IsOptional() @rules.ValidateBy(ownRule) own?: string;
  }
  const { outcomeOf } = await serveForm(t, Contact);
  const piece = fc.constantFrom(...'aaaZ19_+-.', 'bc', 'xn--', 'é', '\u212a', ' ', 'x'.repeat(29));
  const part = fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join(''));
  const ending = fc.oneof(fc.constantFrom('com', 'DE', 'com\n'), part);
  const address = fc.tuple(part, part, ending).map(([user, host, end]) => `${user}@${host}.${end}`);
  const agrees = async (email) => {
    const { errors } = await outcomeOf({ json: { email } });
    assert.equal(errors === undefined, rules.isEmail(email));
  };
  const examples = [[`${'a'.repeat(65)}@a.bc`], [`a@${'a'.repeat(64)}.bc`]];
  await fc.assert(fc.asyncProperty(address, agrees), { ...propertyRuns(500), examples });

  const { errors } = await outcomeOf({
    json: { email: 'a@a.bc', strict: 'a@a.bc', own: 'a@a.bc' },
  });
  assert.deepEqual(Object.keys(errors), ['strict', 'own']);
});
