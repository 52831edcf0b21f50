import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as is from 'class-validator';
import { Get, Post, RequestMapping, Type, Validate, view } from 'foyer-mvc';
import { z } from 'zod';
import { openPage } from '../support/chromium.js';
import { browser } from '../support/http.js';
import { needs } from '../support/needs.js';
import { serve } from '../support/serve.js';
import { controlsIn, elementsIn, fieldsOf, serveForm, withModel } from './support.js';

class Notices {
  @is.IsBoolean() email = true;
}

class Day {
  @is.IsBoolean() open!: boolean;
}

class Answer {
  @is.IsOptional() @is.IsIn(['yes', 'no']) choice?: string;
}

class Profile {
  @is.IsNotEmpty() name!: string;
  @Type(() => Notices) notices = new Notices();
  @is.IsOptional() @Type(() => Day) holiday?: Day;
  @Type(() => Day) days!: Day[];
  @is.IsBoolean({ each: true }) flags!: boolean[];
  @Type(() => Answer) answers!: Answer[];
  @is.IsOptional() @is.IsBoolean() smoker?: boolean;
  @is.IsOptional() @is.IsBoolean() driver?: boolean;
}

const day = z.object({ open: z.boolean() });
const profile = z.object({
  name: z.string().min(1),
  notices: z.object({ email: z.boolean().default(true) }),
  holiday: day.optional(),
  days: z.array(day),
  flags: z.array(z.boolean()),
  answers: z.array(z.strictObject({ choice: z.enum(['yes', 'no']).optional() })),
  smoker: z.boolean().optional(),
  driver: z.boolean().optional(),
});

const fields = fieldsOf(
  ['name', { attributes: { required: false } }],
  'notices.email',
  'holiday.open',
  ...[0, 1].flatMap((row) => [`days.${row}.open`, `flags[${row}]`]),
  ...[0, 1].map((row) => [`answers.${row}.choice`, { type: 'radio' }]),
  ['smoker', { type: 'select' }],
  ['driver', { type: 'radio' }],
);

for (const [kind, type] of Object.entries({ class: Profile, schema: profile })) {
  test(`boxes in objects and rows keep their places in a ${kind}`, needs('chromium'), async (t) => {
    const site = await serveForm(t, type, fields);
    const page = await openPage(t);
    const submit = async () => {
      const [response] = await Promise.all([page.waitForNavigation(), page.click('button')]);
      return response;
    };
    await page.goto(site.app.url);
    await page.uncheck('#notices-email');
    for (const id of ['days-1-open', 'flags-1', 'answers-1-choice']) await page.check(`#${id}`);

    assert.equal((await submit()).status(), 422);
    const ticked = await page.$$eval('input:checked', (boxes) => boxes.map(({ id }) => id));
    assert.deepEqual(ticked, ['days-1-open', 'flags-1', 'answers-1-choice']);
    await page.fill('#name', 'Bo');
    assert.deepEqual(await (await submit()).json(), {
      name: 'Bo',
      notices: { email: false },
      holiday: { open: false },
      days: [{ open: false }, { open: true }],
      flags: [false, true],
      answers: [{}, { choice: 'yes' }],
    });
  });
}

class Item {
  @is.IsInt() productId!: number;
  @is.IsInt() version!: number;
  @is.Min(1) quantity!: number;
}

class Search {
  @is.IsOptional() @is.IsBoolean() inStock = true;
  @is.IsOptional() @is.IsEnum([10, 20]) size;
}

@RequestMapping()
class Cart {
  @Post() @Validate(Item, { view: 'cart' }) change(_item: Item) {}
  @Get() @Validate(Search) search(search: Search) {
    return view('cart', { search });
  }
}

const serveCart = (t, page) =>
  serve(t, { classes: [Cart], files: { 'views/cart.eta': withModel + page } });

test('a hidden field tells the forms of rows apart, wherever it stands', async (t) => {
  const hidden = (name) => [name, { type: 'hidden' }];
  const page = `<% for (const productId of [1, 2, 3]) {
    const version = productId === 3 ? 8 : 7;
    const form = it.formFor('Cart.change', { values: { productId, version, quantity: 5 } }) %>
    ${fieldsOf('quantity', hidden('version'), hidden('productId'))}<% } %>`;
  const { post } = await serveCart(t, page);
  const shownAfter = async (form) => {
    const { text } = await post('/', { form, headers: browser });
    const controls = controlsIn(text).map((it) => it.value + ('autofocus' in it ? '!' : ''));
    return controls.join(' ');
  };
  assert.equal(await shownAfter('quantity=0&version=7&productId=1'), '0! 7 1 5 7 2 5 8 3');
  assert.equal(await shownAfter('quantity=0&version=7&productId=2'), '5 7 1 0! 7 2 5 8 3');
  // The row has changed since, which its handler must still be able to notice.
  assert.equal(await shownAfter('quantity=0&version=7&productId=3'), '5 7 1 5 7 2 0! 7 3');
  assert.equal(await shownAfter('quantity=0&version=8&productId=1'), '0! 8 1 5 7 2 5 8 3');
  // That row is gone, and no other is to take its place.
  assert.equal(await shownAfter('quantity=0&version=7&productId=4'), '5 7 1 5 7 2 5 8 3');
});

test('a fresh token does not hide the sent form, and an iterator keeps its rows', async (t) => {
  const row = (values) => `<% const form = it.formFor('Cart.change', { values: ${values} }) %>
    ${fieldsOf(['productId', { type: 'hidden' }], ['requestId', { type: 'hidden' }], 'quantity')}`;
  const page = `<% for (const productId of it.rows) { %>
    ${row('{ productId, requestId: Math.random() }')}<% } %>`;
  const invalidWith = async (rows) => {
    const middleware = [(ctx, next) => Object.assign(ctx.state, { rows }) && next()];
    const files = { 'views/cart.eta': withModel + page };
    const { post } = await serve(t, { classes: [Cart], files, middleware });
    const form = 'productId=2&requestId=old&quantity=0';
    const { text } = await post('/', { form, headers: browser });
    return controlsIn(text, 'quantity').map((control) => 'aria-invalid' in control);
  };
  assert.deepEqual(await invalidWith([1, 2]), [false, true]);
  assert.equal((await invalidWith([1, 2].values())).length, 2);
});

test('nothing hidden is sent where it would be taken for an answer', async (t) => {
  class Billing {
    @is.IsNotEmpty() street!: string;
    @Type(() => Day) paper!: Day;
  }
  class Account {
    @is.IsOptional() @Type(() => Billing) billing?: Billing;
    @is.IsBoolean() agrees!: boolean;
    @is.IsOptional() @is.IsBoolean() driver?: boolean;
  }
  const radios = ['agrees', 'driver'].map((name) => [name, { type: 'radio' }]);
  const hiddenWith = async (validate) => {
    const { get } = await serveForm(t, Account, fieldsOf('billing.paper.open', ...radios), {
      validate,
    });
    const controls = controlsIn((await get('/')).text);
    return controls.filter(({ type }) => type === 'hidden').map(({ name }) => name);
  };
  assert.deepEqual(await hiddenWith({}), ['driver']);
  assert.deepEqual(await hiddenWith({ partial: true }), []);
});

test('a rule from XML blames the rows that break it', async (t) => {
  class Line {
    @is.IsInt() quantity!: number;
  }
  class Order {
    @Type(() => Line) lines!: Line[];
  }
  const rule = '<validation parameterName="lines.quantity" type="isInRange" arguments="1,9"/>';
  const files = { 'foyer.xml': `<foyer><request ref="Forms.save">${rule}</request></foyer>` };
  const names = [0, 1, 2].map((row) => `lines.${row}.quantity`);
  const { post } = await serveForm(t, Order, fieldsOf(...names), { files });
  const form = Object.fromEntries([3, 77, 12].map((value, row) => [names[row], value]));
  const { text } = await post('/', { form, headers: browser });
  assert.deepEqual(
    controlsIn(text).map((control) => 'aria-invalid' in control),
    [false, true, true],
  );
});

test('a search that a link made shows the defaults that the handler got', async (t) => {
  const page = `<% const form = it.formFor('Cart.search') %>${fieldsOf('inStock', 'size')}`;
  const { get } = await serveCart(t, page);
  const isTicked = async (query) => 'checked' in controlsIn((await get(query)).text, 'inStock')[1];
  assert.deepEqual([await isTicked('/?size=10'), await isTicked('/?inStock=false')], [true, false]);
  const options = elementsIn((await get('/')).text, 'option').map(({ value }) => value);
  assert.deepEqual(options, ['', '10', '20']);
});
