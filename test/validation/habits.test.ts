import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as rules from 'class-validator';
import { IsBoolean, IsInt, IsOptional, IsString, MaxLength, Min } from 'class-validator';
import {
  Body,
  Get,
  Patch,
  Post,
  RequestMapping,
  Service,
  Type,
  Validate,
  Delete,
  Upload,
} from 'foyer-mvc';
import { multipart } from '../binding/support.js';
import { problemsOf, serve } from '../support/serve.js';
import { handlerFor, serveEcho, serveForm, warningsIn } from './support.js';

class Line {
  @Min(1) quantity!: number;
}

class Profile {
  @IsOptional() @IsString() name?: string;
  @IsOptional() @rules.IsEmail() email?: string;
  @IsOptional() @IsBoolean() done?: boolean;
  @IsOptional() @Type(() => Profile) partner?: Profile;
}

test('a form that no parameter receives gets a warning, which @Body() answers', async (t) => {
  @RequestMapping()
  class Profiles {
    @Post('/a') @Validate(Profile) mapped(_form: Readonly<Profile>) {}
    @Post('/b') @Validate(Profile) partly(_form: Partial<Profile>) {}
    @Post('/c') @Validate(Profile) marked(@Body() form: Readonly<Profile>) {
      return form;
    }
  }
  const { logs, post } = await serve(t, { classes: [Profiles] });
  const warnings = warningsIn(logs);
  assert.match(warnings, /Profiles\.mapped[^]*Add @Body\(\)/);
  assert.match(warnings, /Profiles\.partly/);
  assert.doesNotMatch(warnings, /Profiles\.marked/);
  assert.deepEqual((await post('/c', { json: { name: 'Bo' } })).json, { name: 'Bo' });
});

test('a field that was not sent is no key, at any depth', async (t) => {
  const { bound } = await serveEcho(t, Profile);
  const json = { name: 'Bo', partner: { done: true } };
  assert.deepEqual(await bound('POST', { json }), json);
  assert.deepEqual(await bound('GET', '?name=Bo'), { name: 'Bo' });
  assert.deepEqual(await bound('PATCH', { form: 'name=Bo' }), { name: 'Bo' });
  assert.deepEqual(await bound('POST', { form: 'name=Bo' }), { name: 'Bo', done: false });
});

test('a field that was emptied in a posted form empties the stored one', async (t) => {
  class Note {
    @IsOptional() @IsString() text?: string;
    @IsOptional() due?: Date;
    @IsOptional() @Type(() => Upload) file?: Upload;
    @IsString() colour: string = 'red';
  }
  const { bound } = await serveEcho(t, Note);
  const emptied = { text: undefined, due: undefined, colour: 'red' };
  assert.deepEqual(await bound('POST', { form: 'text=&due=&file=&colour=' }), emptied);
  assert.deepEqual(await bound('GET', '?text=&due='), { colour: 'red' });
});

test('a DELETE without a body has its form in the query', async (t) => {
  @RequestMapping()
  class Profiles {
    @Delete() @Validate(Profile) remove(filter: Profile) {
      return filter;
    }
  }
  const { send } = await serve(t, { classes: [Profiles] });
  assert.deepEqual((await send('DELETE', '/?name=Bo')).json, { name: 'Bo' });
  assert.deepEqual((await send('DELETE', '/?name=Bo', { json: { name: 'Al' } })).json, {
    name: 'Al',
  });
  assert.equal((await send('DELETE', '/?done=maybe')).status, 422);
});

test('JSON that is sent as a form is told its type, not taken for an empty form', async (t) => {
  const { send, bound } = await serveEcho(t, Profile);
  for (const form of ['{"name":"Bo"}', '{\n  "name": "a=b"\n}', '[{"name":"Bo"}]']) {
    const { status, json } = await send('PATCH', '/', { form });
    assert.equal(status, 415);
    assert.match(json.detail, /Content-Type: application\/json/);
  }
  assert.deepEqual(await bound('PATCH', { form: '{a}=1&name={"a"}' }), { name: '{"a"}' });
});

test('a default that a query or a PATCH turns against its author gets a warning', async (t) => {
  class Filter {
    @IsBoolean() inStock: boolean = true;
  }
  @RequestMapping()
  class Stock {
    @Get() @Validate(Filter) list(filter: Filter) {
      return filter;
    }
    @Patch() @Validate(Filter) change(_filter: Filter) {}
  }
  const { logs, get } = await serve(t, { classes: [Stock] });
  assert.deepEqual((await get('/')).json, { inStock: false });
  assert.match(warningsIn(logs), /A query without \W+inStock.*partial: true/);
  assert.match(warningsIn(logs), /A PATCH without \W+inStock.*partial: true/);
});

test('a blank field empties a list that has a default', async (t) => {
  class Tagged {
    @IsString({ each: true }) tags: string[] = ['news'];
  }
  const { outcomeOf } = await serveForm(t, Tagged);
  assert.deepEqual(await outcomeOf({ form: 'tags=' }), { tags: [] });
  assert.deepEqual(await outcomeOf({ form: 'tags[]=' }), { tags: [] });
  assert.deepEqual(await outcomeOf({ form: 'tags=&tags=a' }), { tags: ['a'] });
  assert.deepEqual(await outcomeOf({ form: 'other=1' }), { tags: ['news'] });
});

test('under groups, @Type alone binds nothing but a class with a rule in them', async (t) => {
  const update = { groups: ['update'] };
  class Address {
    @IsString(update) city!: string;
  }
  class Account {
    @IsString(update) name!: string;
    @Type(() => String) roles?: string[];
    @Type(() => Line) line?: Line;
    @Type(() => Address) address?: Address;
  }
  const { outcomeOf } = await serveForm(t, Account, update);
  const allowed = { name: 'Bo', address: { city: 'Oslo' } };
  const json = { ...allowed, roles: ['admin'], line: { quantity: 1 } };
  assert.deepEqual(await outcomeOf({ json }), allowed);
});

test('a rule about text sees the text of a converted field', async (t) => {
  class Booking {
    @rules.IsDateString() day!: Date;
    @IsOptional() @rules.IsNumberString() @rules.Length(3, 3) @Min(5) code?: number;
    @IsOptional()
    @rules.Matches(/^\d{4}-\d\d-\d\d$/, { each: true })
    @Type(() => Date)
    days?: Date[];
  }
  const { bound } = await serveEcho(t, Booking);
  const day = '2030-01-02T03:04:05.000Z';
  assert.deepEqual(await bound('POST', { json: { day, code: '007', days: ['2030-01-02'] } }), {
    day: new Date(day),
    code: 7,
    days: [new Date('2030-01-02')],
  });
  const { errors } = await bound('POST', { form: { day: 'soon', code: '7', days: day } });
  assert.deepEqual(Object.keys(errors), ['day', 'code', 'days']);
});

test("lists of lists, null elements and unions get class-validator's answer", async (t) => {
  const isNumeric = { validateIf: (form) => form.kind === 'number' };
  class Grid {
    @IsOptional() @rules.ValidateNested({ each: true }) @Type(() => Line) rows?: Line[][];
    @IsOptional() @rules.IsIn([1, 2, null], { each: true }) marks?: (number | null)[];
    @IsOptional() @IsInt({ each: true }) counts?: number[];
    @rules.Allow() kind?: string;
    @IsInt(isNumeric) value?: string | number;
  }
  const { outcomeOf } = await serveForm(t, Grid);
  const pathsOf = async (json) => Object.keys((await outcomeOf({ json })).errors);
  for (const json of [
    { rows: [[{ quantity: 1 }], []] },
    { marks: [1, null] },
    { kind: 'text', value: 'abc' },
    { kind: 'text', value: '007' },
    { kind: 'number', value: 7 },
  ]) {
    assert.deepEqual(await outcomeOf({ json }), json);
  }
  assert.deepEqual(await pathsOf({ rows: [[], [{ quantity: 0 }]] }), ['rows.1.0.quantity']);
  assert.deepEqual(await pathsOf({ counts: [1, null] }), ['counts']);
  assert.deepEqual(await pathsOf({ kind: 'number', value: 'abc' }), ['value']);
  assert.equal((await outcomeOf({ form: 'kind=number&value=07' })).value, 7);
  assert.deepEqual((await outcomeOf({ form: 'rows[0][0][quantity]=2' })).rows, [[{ quantity: 2 }]]);
});

test('a line break from a form counts once, and stays as it was sent', async (t) => {
  class Note {
    @MaxLength(5) @rules.Length(5, 5) text!: string;
  }
  const { outcomeOf } = await serveForm(t, Note);
  const text = 'a\r\nb\r\nc';
  assert.deepEqual(await outcomeOf({ form: { text } }), { text });
  assert.deepEqual(await outcomeOf(multipart([{ name: 'text', value: text }])), { text });
  assert.ok((await outcomeOf({ form: { text: `${text}d` } })).errors.text);
  assert.ok((await outcomeOf({ form: { text: 'a\r\nbc' } })).errors.text);
});

test('a constraint class gets its services, and a missing one stops the start', async (t) => {
  @Service()
  class Names {
    taken = ['Bo'];
  }
  abstract class Directory {}

  @rules.ValidatorConstraint({ async: true })
  class IsFree {
    constructor(private readonly names: Names) {}
    async validate(name) {
      return !this.names.taken.includes(name);
    }
    defaultMessage() {
      return `${this.names.taken} is taken`;
    }
  }
  @rules.ValidatorConstraint()
  class IsListed {
    constructor(readonly directory: Directory) {}
    validate() {
      return true;
    }
  }
  class Member {
    @rules.Validate(IsFree) name!: string;
  }
  class Visitor {
    @rules.Validate(IsListed) name!: string;
  }

  const { post } = await serve(t, { classes: [handlerFor(Member), Names] });
  assert.equal((await post('/', { json: { name: 'Al' } })).status, 200);
  const { json } = await post('/', { json: { name: 'Bo' } });
  assert.deepEqual(json.errors, { name: ['Bo is taken'] });
  const [{ message }] = await problemsOf({ classes: [handlerFor(Visitor)] });
  assert.match(message, /Directory/);
});

test('a constraint class whose parameters name no service is built without them', async (t) => {
  @rules.ValidatorConstraint()
  class IsShort {
    constructor(
      private readonly limit?: number,
      readonly options?: { trim: boolean },
    ) {}
    validate(name) {
      return name.length <= (this.limit ?? 3);
    }
  }
  class Member {
    @rules.Validate(IsShort) name!: string;
  }

  const { post, logs } = await serve(t, { classes: [handlerFor(Member)] });
  assert.equal((await post('/', { json: { name: 'Al' } })).status, 200);
  assert.equal((await post('/', { json: { name: 'Alberta' } })).status, 422);
  assert.match(JSON.stringify(logs), /IsShort.*built without arguments/);
});

test('an answer lists the first 100 invalid fields, and counts the others', async (t) => {
  class Order {
    @Type(() => Line) lines!: Line[];
  }
  const { post } = await serveForm(t, Order);
  const { status, json, text } = await post('/', { json: { lines: Array(4999).fill({}) } });
  const paths = Object.keys(json.errors);
  assert.deepEqual([status, paths.length, paths[99]], [422, 100, 'lines.99.quantity']);
  assert.match(json.detail, /4899 more/);
  assert.ok(text.length < 10_000);
});
