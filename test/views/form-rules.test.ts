import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Transform } from 'class-transformer';
import * as is from 'class-validator';
import { Get, Query, RequestMapping, Type, Upload, Validate, view } from 'foyer-mvc';
import * as v from 'valibot';
import { z } from 'zod';
import { serve } from '../support/serve.js';
import { attributesIn, controlsIn, elementsIn, fieldsOf, serveForm, withModel } from './support.js';

/** Such as `type=text required minlength=2`, by name. */
async function assertControls(t, type, expected, options = {}) {
  const site = await serveForm(t, type, fieldsOf(...Object.keys(expected)), options);
  const { text } = await site.get('/');
  const wordsFor = (name) =>
    Object.entries(attributesIn(text, name))
      .map(([key, value]) => (value ? `${key}=${value}` : key))
      .join(' ');
  const found = Object.keys(expected).map((name) => [name, wordsFor(name)]);
  assert.deepEqual(Object.fromEntries(found), expected);
  return text;
}

test('rules that are added in XML show in the attributes', async (t) => {
  class Booking {
    @is.IsOptional() @is.MaxLength(40) name?: string;
    @is.IsInt() @is.Min(1) guests!: number;
  }
  const xml = `<foyer><request ref="Forms.save">
    <validation parameterName="name" type="isNotEmptyOrNull"/>
    <validation parameterName="name" type="isLessOrEqualToMaxLength" arguments="20"/>
    <validation parameterName="guests" type="isInRange" arguments="0,8"/>
    <validation parameterName="day" type="isDate" arguments="yyyy-MM-dd"/>
    <validation parameterName="mail" type="isEmail"/>
    <validation parameterName="floor" type="isByte"/>
    <validation parameterName="room" type="matchesRegExp" arguments="front|back"/>
  </request></foyer>`;
  const expected = {
    name: 'type=text required maxlength=20',
    guests: 'type=number required min=1 max=8',
    day: 'type=date',
    mail: 'type=email',
    floor: 'type=number min=-128 max=127',
    room: 'tag=select',
  };
  await assertControls(t, Booking, expected, { files: { 'foyer.xml': xml } });
});

test('no attribute refuses what the server takes', async (t) => {
  const never = { name: 'never', validator: { validate: () => assert.fail('It was run.') } };
  class Address {
    @is.Length(2, 9) city!: string;
  }
  class Profile {
    @is.IsUrl() site!: string;
    @is.IsUrl({ require_protocol: true }) feed!: string;
    @is.IsEmail({ allow_display_name: true }) from!: string;
    @is.ValidateIf(() => false) @is.MinLength(3) reason!: string;
    @Transform(({ value }) => value.replaceAll(' ', '')) @is.MaxLength(22) iban!: string;
    @is.IsOptional() @is.ValidateNested() address?: Address;
    @is.ValidateBy(never) own!: string;
    @is.IsBoolean() news!: boolean;
    @is.Equals(true) terms!: boolean;
    @Type(() => Upload) photo!: Upload;
  }
  const html = await assertControls(t, Profile, {
    site: 'type=text required inputmode=url',
    feed: 'type=url required',
    from: 'type=text required',
    reason: 'type=text',
    iban: 'type=text required',
    'address.city': 'type=text minlength=2 maxlength=9',
    own: 'type=text',
    news: 'type=checkbox value=true',
    terms: 'type=checkbox required value=true',
    photo: 'type=file required',
  });
  assert.equal(elementsIn(html, 'form')[0].enctype, 'multipart/form-data');
});

test('a numeric enum shows its names, and groups choose the rules', async (t) => {
  enum Level {
    Low,
    High,
  }
  class Task {
    @is.IsEnum(Level, { always: true }) level!: Level;
    @is.MaxLength(5, { groups: ['add'] }) @is.MinLength(2, { groups: ['edit'] }) title!: string;
  }
  const expected = { level: 'required tag=select', title: 'type=text required minlength=2' };
  const html = await assertControls(t, Task, expected, { validate: { groups: ['edit'] } });
  const options = elementsIn(html, 'option').map(({ value, text }) => value + text);
  assert.deepEqual(options, ['', '0Low', '1High']);
});

const schemas = {
  zod: z.object({
    name: z.string().min(2).max(9),
    note: z.string(),
    email: z.email().optional(),
    age: z.int().min(0),
    size: z.enum(['s', 'l']),
    rows: z.number().default(20),
    news: z.boolean(),
    terms: z.literal(true),
    tags: z.array(z.enum(['a', 'b'])).min(1),
  }),
  valibot: v.object({
    name: v.pipe(v.string(), v.minLength(2), v.maxLength(9)),
    note: v.string(),
    email: v.optional(v.pipe(v.string(), v.email())),
    age: v.pipe(v.number(), v.integer(), v.minValue(0)),
    size: v.picklist(['s', 'l']),
    rows: v.optional(v.number(), 20),
    news: v.boolean(),
    terms: v.literal(true),
    tags: v.pipe(v.array(v.picklist(['a', 'b'])), v.minLength(1)),
  }),
};

for (const [library, schema] of Object.entries(schemas)) {
  test(`a ${library} schema gives attributes as a class does`, (t) =>
    assertControls(t, schema, {
      name: 'type=text required minlength=2 maxlength=9',
      note: 'type=text',
      email: 'type=email',
      age: 'type=number required min=0',
      size: 'required tag=select',
      rows: 'type=number step=any value=20',
      news: 'type=checkbox value=true',
      terms: 'type=checkbox required value=true',
      tags: 'required multiple tag=select',
    }));
}

test("a variant's field has its type, and is not required", (t) => {
  const schema = z.discriminatedUnion('by', [
    z.object({ by: z.literal('card'), digits: z.int().min(1) }),
    z.object({ by: z.literal('cash') }),
  ]);
  return assertControls(t, schema, { by: 'type=text', digits: 'type=number step=any' });
});

class Settings {
  @is.IsOptional() @is.IsBoolean() mail?: boolean;
  @is.IsIn(['a', 'b'], { each: true }) topics: string[] = ['a'];
}

for (const partial of [false, true]) {
  test(`unticking everything clears it, with partial: ${partial}`, async (t) => {
    const fields = fieldsOf('mail', ['topics', { type: 'checkbox' }]);
    const site = await serveForm(t, Settings, fields, { validate: { partial } });
    const hidden = controlsIn((await site.get('/')).text).filter(({ type }) => type === 'hidden');
    const form = hidden.map(({ name, value }) => [name, value]);
    assert.deepEqual((await site.post('/', { form })).json, { mail: false, topics: [] });
  });
}

test('a search sends no "false" for a box left alone, and offers the values of a parameter', async (t) => {
  @RequestMapping('/')
  class Search {
    @Get()
    @Validate(Settings, { partial: true })
    find(_filter: Settings, @Query('order', { type: ['up', 'down'] }) _order?: string) {
      return view('search');
    }
  }
  const page = `${withModel}<% const form = it.formFor('Search.find') %>${fieldsOf('mail', 'order')}`;
  const site = await serve(t, { classes: [Search], files: { 'views/search.eta': page } });
  const { text } = await site.get('/?order=down');
  assert.deepEqual(attributesIn(text, 'mail'), { type: 'checkbox', value: 'true' });
  assert.equal(elementsIn(text, 'option').find((it) => 'selected' in it).value, 'down');
});
