import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Body, Post, RequestMapping, Validate } from 'foyer-mvc';
import * as v from 'valibot';
import { z } from 'zod';
import { multipart } from '../binding/support.js';
import { browser } from '../support/http.js';
import { problemsOf } from '../support/serve.js';
import { serveEcho } from './support.js';

const zodTree = z.object({
  size: z.number(),
  get children() {
    return z.array(zodTree).optional();
  },
});
const valibotTree = v.object({
  size: v.number(),
  children: v.optional(v.array(v.lazy(() => valibotTree))),
});

const libraries = {
  zod: {
    order: z.object({
      name: z.string().trim().min(2, 'Type a name.').max(5),
      email: z.email().optional(),
      note: z.string().nullable(),
      size: z.enum(['s', 'l']).default('s'),
      gift: z.boolean(),
      day: z.date().optional(),
      lines: z.array(z.object({ quantity: z.number().int().min(1, 'Too few.') })),
    }),
    payment: z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('cash'), amount: z.number() }),
      z.object({ kind: z.literal('card'), amount: z.string() }),
    ]),
    list: z.array(z.object({ id: z.bigint() })),
    slow: z.object({ name: z.string().refine(async (name) => name !== 'Bo', 'Taken.') }),
    picture: z.object({ picture: z.file().max(4) }),
    tree: zodTree,
  },
  valibot: {
    order: v.object({
      name: v.pipe(v.string(), v.trim(), v.minLength(2, 'Type a name.'), v.maxLength(5)),
      email: v.optional(v.pipe(v.string(), v.email())),
      note: v.nullable(v.string()),
      size: v.optional(v.picklist(['s', 'l']), 's'),
      gift: v.boolean(),
      day: v.optional(v.date()),
      lines: v.array(
        v.object({ quantity: v.pipe(v.number(), v.integer(), v.minValue(1, 'Too few.')) }),
      ),
    }),
    payment: v.variant('kind', [
      v.object({ kind: v.literal('cash'), amount: v.number() }),
      v.object({ kind: v.literal('card'), amount: v.string() }),
    ]),
    list: v.array(v.object({ id: v.bigint() })),
    slow: v.objectAsync({
      name: v.pipeAsync(
        v.string(),
        v.checkAsync(async (name) => name !== 'Bo', 'Taken.'),
      ),
    }),
    picture: v.object({ picture: v.pipe(v.file(), v.maxSize(4)) }),
    tree: valibotTree,
  },
};

for (const [library, schemas] of Object.entries(libraries)) {
  test(`${library}: JSON, a form and a query give the schema's output`, async (t) => {
    const { bound } = await serveEcho(t, schemas.order);
    const json = {
      name: ' Bo ',
      note: null,
      gift: false,
      day: '2030-01-02',
      lines: [{ quantity: 2 }],
    };
    const order = { ...json, name: 'Bo', size: 's', day: new Date('2030-01-02') };
    const form = 'name=+Bo+&email=&note=&size=&day=2030-01-02&lines[0].quantity=2&isAdmin=1';
    assert.deepEqual(await bound('POST', { json: { ...json, isAdmin: true } }), order);
    assert.deepEqual(await bound('POST', { form }), { ...order, email: undefined });
    assert.deepEqual(await bound('GET', `?${form}`), order);
    assert.equal((await bound('POST', { form: { name: 'a\r\nb\r\nc' } })).name, 'a\r\nb\r\nc');
  });

  test(`${library}: errors and values reach clients and views by path`, async (t) => {
    const files = { 'views/order.eta': '<%= it.errors.name %> <%= it.values.lines[0].quantity %>' };
    const { bound, post } = await serveEcho(t, schemas.order, { view: 'order' }, { files });
    const form = 'name=&lines[0].quantity=0';
    assert.deepEqual(await bound('POST', { form }), {
      errors: { name: ['Type a name.'], 'lines.0.quantity': ['Too few.'] },
    });
    const page = await post('/', { form, headers: browser });
    assert.deepEqual([page.status, page.text], [422, 'Type a name. 0']);
    assert.deepEqual(Object.keys((await bound('POST', { json: 7 })).errors), ['body']);
  });

  test(`${library}: variants, lists, recursion and asynchronous rules`, async (t) => {
    const outcome = async (schema, request) => (await serveEcho(t, schema)).bound('POST', request);
    assert.equal((await outcome(schemas.payment, { form: 'kind=cash&amount=3' })).amount, 3);
    assert.equal((await outcome(schemas.payment, { form: 'kind=card&amount=3' })).amount, '3');
    assert.deepEqual(await outcome(schemas.list, { json: [{ id: '7' }] }), [{ id: 7n }]);
    assert.deepEqual(await outcome(schemas.tree, { form: 'size=1&children[0].size=2' }), {
      size: 1,
      children: [{ size: 2 }],
    });
    assert.deepEqual(await outcome(schemas.slow, { json: { name: 'Bo' } }), {
      errors: { name: ['Taken.'] },
    });
  });

  test(`${library}: an upload is a File`, async (t) => {
    @RequestMapping()
    class Pictures {
      @Post() @Validate(schemas.picture) async add(@Body() { picture }: { picture: File }) {
        return [picture.name, await picture.text()];
      }
    }
    const { post } = await serveEcho(t, schemas.picture, {}, { classes: [Pictures] });
    const send = (value) => post('/', multipart([{ name: 'picture', file: 'a.txt', value }]));
    assert.deepEqual((await send('abc')).json, ['a.txt', 'abc']);
    assert.equal((await send('abcde')).status, 422);
  });
}

test('an emptied field keeps its key, and one that was not sent has none', async (t) => {
  for (const schema of [
    z.object({ a: z.string().optional(), b: z.number().nullish(), c: z.string().optional() }),
    v.object({
      a: v.exactOptional(v.string()),
      b: v.nullish(v.number()),
      c: v.optional(v.string()),
    }),
  ]) {
    const { bound, received } = await serveEcho(t, schema);
    await bound('POST', { form: 'a=&b=' });
    assert.deepEqual(received(), { a: undefined, b: undefined });
  }
});

test('a transform alone decides which keys the output has', async (t) => {
  const dropBlank = ({ name }) => ({ name });
  const valibot = v.object({ name: v.string(), password: v.optional(v.string()) });
  for (const schema of [
    z.object({ name: z.string(), password: z.string().optional() }).transform(dropBlank),
    v.pipe(valibot, v.transform(dropBlank)),
  ]) {
    const { bound } = await serveEcho(t, schema);
    assert.deepEqual(await bound('POST', { form: 'name=Bo&password=' }), { name: 'Bo' });
  }
});

test('a schema that tells nothing of itself gets the text as it came', async (t) => {
  const validate = (value) => (value.n ? { value } : { issues: [{ message: 'No.', path: ['n'] }] });
  const { bound } = await serveEcho(t, { '~standard': { version: 1, vendor: 'own', validate } });
  assert.deepEqual(await bound('POST', { form: 'n=1&blank=' }), { n: '1' });
  assert.deepEqual(await bound('POST', { json: {} }), { errors: { n: ['No.'] } });
});

test('a schema takes neither groups nor partial', async () => {
  @RequestMapping()
  class Orders {
    @Post() @Validate(libraries.zod.order, { partial: true }) add(@Body() _order: unknown) {}
  }
  const [{ message }] = await problemsOf({ classes: [Orders] });
  assert.match(message, /schema\.partial\(\)/);
});
