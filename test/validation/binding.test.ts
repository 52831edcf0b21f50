import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as rules from 'class-validator';
import { Allow, IsEmail, IsInt, IsOptional, Length, Min, ValidateNested } from 'class-validator';
import { forward, Get, Post, RequestMapping, Type, Upload, Validate } from 'foyer-mvc';
import { multipart } from '../binding/support.js';
import { browser } from '../support/http.js';
import { problemsOf, serve } from '../support/serve.js';
import { handlerFor, serveForm } from './support.js';

class Address {
  @Length(2, 20) city!: string;
}

class Line {
  @Min(1) quantity!: number;
}

class Order {
  @Length(2, 20) name!: string;
  @IsOptional() @IsEmail() email?: string;
  @ValidateNested() address!: Address;
  @IsOptional() billing?: Address;
  @Type(() => Line) lines!: Line[];
  @Allow() gift: boolean = true;
  isPaid = false;
}

const order = { name: 'Tea', address: { city: 'Oslo' }, lines: [{ quantity: 2 }] };
const typedOrder = 'name=Tea&address.city=Oslo&lines[0][quantity]=2';
const bound = { ...order, gift: true, isPaid: false };

test('JSON, forms, multipart and the query bind alike, and only declared fields', async (t) => {
  const { outcomeOf, get } = await serveForm(t, Order);
  const form = `${typedOrder}&gift=on&isPaid=true&address.extra=1`;
  const parts = [...new URLSearchParams(form)].map(([name, value]) => ({ name, value }));
  assert.deepEqual(await outcomeOf({ json: { ...order, isPaid: true, extra: 1 } }), bound);
  assert.deepEqual(await outcomeOf({ form }), bound);
  assert.deepEqual(await outcomeOf(multipart(parts)), bound);
  assert.deepEqual((await get(`/?${form}`)).json, { form: bound, isInstance: true });
});

test('a blank field is absent, and an unticked checkbox is false', async (t) => {
  const { outcomeOf } = await serveForm(t, Order);
  const form = `${typedOrder}&email=&billing.city=+`;
  assert.deepEqual(await outcomeOf({ form }), { ...bound, gift: false });
  assert.deepEqual(await outcomeOf({ form: `${form}&gift=&gift=true` }), bound);
  assert.deepEqual((await outcomeOf({ form: 'name=Tea&address.city=Oslo' })).lines, []);
  assert.deepEqual(await outcomeOf({ json: { ...order, email: '' } }), {
    errors: { email: ['email must be an email'] },
  });
});

test('a nested object is required unless it is optional', async (t) => {
  const { post, outcomeOf } = await serveForm(t, Order);
  for (const address of [undefined, null]) {
    const { status, json } = await post('/', { json: { name: 'Tea', address } });
    assert.equal(status, 422);
    assert.deepEqual(json.errors, {
      address: ['address is required'],
      lines: ['lines is required'],
    });
  }
  assert.equal((await outcomeOf({ json: { ...order, billing: null } })).billing, null);
});

test('a wrong shape gets one message, and no rule sees it', async (t) => {
  const { outcomeOf } = await serveForm(t, Order);
  for (const [change, errors] of [
    [{ address: [order.address] }, { address: ['address must be an object'] }],
    [{ name: 5 }, { name: ['name must be text'] }],
    [{ email: '\ud800@example.com' }, { email: ['email must be text'] }],
    [{ gift: 'perhaps' }, { gift: ['gift must be true or false'] }],
    [{ lines: [null] }, { lines: ['lines must be a list in which each value is an object'] }],
    [{ lines: [{ quantity: 'x' }] }, { 'lines.0.quantity': ['quantity must be a number'] }],
  ]) {
    assert.deepEqual(await outcomeOf({ json: { ...order, ...change } }), { errors });
  }
  assert.deepEqual(await outcomeOf({ form: `${typedOrder}&name=Two` }), {
    errors: { name: ['name must be text'] },
  });
  assert.deepEqual(await outcomeOf({ json: [order] }), {
    errors: { body: ['body must be an object'] },
  });
});

test('a body that is no form is a 415, and no body is an empty form', async (t) => {
  const { post } = await serveForm(t, Order);
  const { status, json } = await post('/', {
    body: '{}',
    headers: { 'content-type': 'text/plain' },
  });
  assert.equal(status, 415);
  assert.match(json.detail, /application\/json/);
  assert.deepEqual(Object.keys((await post('/')).json.errors), ['name', 'address']);
});

test('a browser sees what it typed, at the indices of the errors', async (t) => {
  const page =
    '<%= it.values.name %>|<%= it.values.lines.map((line) => line.quantity) %>|<%= Object.keys(it.errors) %>';
  const { post } = await serveForm(t, Order, { view: 'form', files: { 'views/form.eta': page } });
  const form = 'name=<&address.city=Oslo&lines[3].quantity=1&lines[8].quantity=x';
  const { status, text } = await post('/', { form, headers: browser });
  assert.deepEqual([status, text], [422, '&lt;|1,x|lines.1.quantity,name']);
  const unprintable = { form: 'name.toString=1&lines.quantity=1', headers: browser };
  assert.equal((await post('/', unprintable)).status, 422);
});

test('the invalid fields of one request are bounded by the limit fields', async (t) => {
  const { post } = await serveForm(t, Order, { limits: { fields: 5 } });
  const withLines = (count) => post('/', { json: { ...order, lines: Array(count).fill({}) } });
  assert.equal(Object.keys((await withLines(5)).json.errors).length, 5);
  assert.match((await withLines(6)).json.detail, /limit "fields"/);
});

test('a type that TypeScript does not record comes from the rules or the default', async (t) => {
  enum Size {
    Small,
    Large,
  }
  class Inferred {
    @IsInt() count!: number | null;
    @Allow() page = 1;
    @rules.IsEnum(Size, { each: true }) sizes!: Size[];
    @rules.IsBoolean({ each: true }) flags!: boolean[] | undefined;
    @rules.IsDate() due!: Date | null;
    @Type(() => Number) ids!: number[];
    @Allow() anything: unknown;
  }
  const { outcomeOf } = await serveForm(t, Inferred);
  const form = 'count=1&page=2&sizes=1&flags=no&due=2030-01-02&ids=3&ids=&ids=4&anything.a=5';
  assert.deepEqual(await outcomeOf({ form }), {
    count: 1,
    page: 2,
    sizes: [1],
    flags: [false],
    due: '2030-01-02T00:00:00.000Z',
    ids: [3, 4],
    anything: { a: '5' },
  });
});

test('a form may contain itself, and its getters are checked but not set', async (t) => {
  class Category {
    @Length(1, 5) name!: string;
    @IsOptional() @Type(() => Category) children?: Category[];
    @rules.Equals(false) get isReserved() {
      return this.name === 'all';
    }
  }
  const { outcomeOf } = await serveForm(t, Category);
  const json = {
    name: 'a',
    children: { name: 'b', children: [{ name: 'all', isReserved: false }] },
  };
  const { errors } = await outcomeOf({ json });
  assert.deepEqual(Object.keys(errors), ['children.0.children.0.isReserved']);
});

test('an upload field takes a file and nothing else', async (t) => {
  class Listing {
    @Type(() => Upload) picture!: Upload;
    @IsOptional() @Type(() => Upload) extras?: Upload[];
    @Allow() note: unknown;
  }
  const { outcomeOf } = await serveForm(t, Listing);
  const file = (name, fileName) => ({ name, file: fileName, value: fileName });
  const { picture, extras } = await outcomeOf(
    multipart([file('picture', 'a'), file('extras[]', 'b')]),
  );
  assert.deepEqual([picture.name, extras[0].name], ['a', 'b']);
  assert.deepEqual(await outcomeOf(multipart([file('picture', ''), file('note', 'c')])), {
    errors: { picture: ['picture is required'], note: ['note must be data, not a file'] },
  });
  assert.deepEqual(await outcomeOf({ json: { picture } }), {
    errors: { picture: ['picture must be one file'] },
  });
});

test('a form that cannot be bound stops the start, with every cause', async () => {
  class Empty {}
  class Unusable {
    @ValidateNested({ each: true }) lines!: Line[];
    @Allow() tags!: Set<string>;
    @Type(() => undefined) early: unknown;
    @Allow({ groups: ['create'] }) name!: string;
    constructor(source) {
      this.name = source.name;
    }
  }
  const problemsWith = (type, options) => problemsOf({ classes: [handlerFor(type, options)] });
  const problems = await problemsWith(Unusable);
  assert.deepEqual(
    problems.map(({ code, place }) => `${code} ${place}`),
    [
      'bad-form Unusable',
      'bad-form Unusable.lines',
      'bad-form Unusable.tags',
      'bad-form Unusable.early',
    ],
  );
  assert.match(problems[1].message, /@Type/);
  assert.deepEqual(await problemsWith(Unusable), problems);
  assert.match((await problemsWith(Empty))[0].message, /Empty has no field/);
  const misspelt = await problemsWith(Unusable, { groups: ['craete'] });
  assert.match(misspelt.at(-1).message, /Did you mean "create"/);
});

test('a GET route binds the query when a POST is forwarded to it', async (t) => {
  @RequestMapping()
  class Lines {
    @Post('/add')
    add() {
      return forward('/show?quantity=2');
    }

    @Get('/show')
    @Validate(Line)
    show(line: Line) {
      return line;
    }
  }
  const { post } = await serve(t, { classes: [Lines] });
  for (const request of [{}, { json: { quantity: 0 } }, { form: { quantity: '7' } }]) {
    assert.deepEqual((await post('/add', request)).json, { quantity: 2 });
  }
});
