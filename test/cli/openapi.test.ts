import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Validator } from '@seriousme/openapi-schema-validator';
import * as rule from 'class-validator';
import { Body, Get, Header, Param, Post, Put, Query, RequestMapping } from 'foyer-mvc';
import { Roles, Type, Upload, Validate } from 'foyer-mvc';
import { openApiOf } from '#src/cli/reports/openapi.js';
import { inspect } from './support.js';

enum Size {
  Small = 's',
  Large = 'l',
}

class Address {
  @rule.IsNotEmpty() city!: string;
}

class OrderForm {
  @rule.IsInt() @rule.Min(1) @rule.Max(9) count!: number;
  @rule.IsPositive() @rule.IsDivisibleBy(5) price!: number;
  @rule.IsOptional() @rule.IsEmail() @rule.MaxLength(80) email?: string;
  @rule.Matches(/^\d+$/) @rule.Length(4, 5) zip!: string;
  @rule.Matches(/^a/i) @rule.MinLength(2) word!: string;
  @rule.IsEnum(Size) size!: Size;
  @rule.IsIn(['card', 'cash']) payment: string = 'card';
  @rule.Equals(true) agrees!: boolean;
  @rule.ArrayNotEmpty()
  @rule.ArrayMaxSize(3)
  @rule.ArrayUnique()
  @rule.IsUUID(4, { each: true })
  @Type(() => String)
  ids!: string[];
  @rule.ValidateNested() address!: Address;
}

class SearchForm {
  @rule.MinLength(2) words!: string;
  @rule.IsBoolean() exact!: boolean;
  @rule.ValidateNested() near!: Address;
}

@RequestMapping('/orders')
@Roles('clerk', 'boss')
class Orders {
  @Post() @Validate(OrderForm) add(_form: OrderForm) {}
  @Get() @Validate(SearchForm) search(_form: SearchForm) {}
  @Get('/:id{/:tab}')
  show(
    @Param('id') _id: number,
    @Query('tag', { type: String }) _tags: string[],
    @Header('x-at') _at: Date,
  ) {}
  @Put('/:number') @Roles('boss', 'owner') replace(
    @Param('number') _number: string,
    @Body() _body: string,
  ) {}
  @Post('/scans') scan(@Upload('page') _pages: Upload[], @Upload('cover') _cover: Upload) {}
  @Put('/raw/*') raw(@Body() _body: Buffer) {}
  @RequestMapping('/any') any() {}
}

const inspection = await inspect({
  classes: [Orders],
  files: {
    'foyer.xml': `<foyer>
      <request ref="Orders.any">
        <validation parameterName="rank" type="isNotEmptyOrNull"/>
        <validation parameterName="rank" type="isInRange" arguments="1,5"/>
      </request>
      <request id="list" method="GET,PROPFIND" handlerClass="Orders" handlerMethod="any"/>
      <request id="default" handlerClass="Orders" handlerMethod="any"/>
    </foyer>`,
  },
});
const { document: made, omitted } = openApiOf(await inspection.deploy(), {
  title: 'T',
  version: '1',
});
const document = JSON.parse(JSON.stringify(made));
const { paths, components } = document;

test('the document is valid', async () => {
  assert.deepEqual(await new Validator().validate(structuredClone(document)), { valid: true });
});

test('a form class becomes a schema', () => {
  assert.deepEqual(components.schemas.OrderForm, {
    type: 'object',
    properties: {
      count: { type: 'integer', minimum: 1, maximum: 9 },
      price: { type: 'number', exclusiveMinimum: 0, multipleOf: 5 },
      email: { type: 'string', format: 'email', maxLength: 80 },
      zip: { type: 'string', pattern: '^\\d+$', minLength: 4, maxLength: 5 },
      word: { type: 'string', minLength: 2 },
      size: { type: 'string', enum: ['s', 'l'] },
      payment: { type: 'string', enum: ['card', 'cash'], default: 'card' },
      agrees: { type: 'boolean', const: true },
      ids: {
        type: 'array',
        items: { type: 'string', format: 'uuid' },
        minItems: 1,
        maxItems: 3,
        uniqueItems: true,
      },
      address: { $ref: '#/components/schemas/Address' },
    },
    required: ['count', 'price', 'zip', 'word', 'size', 'agrees', 'ids', 'address'],
  });
  assert.deepEqual(components.schemas.Address.properties.city, { type: 'string', minLength: 1 });
});

test('the form of a GET is its query', () => {
  const shown = paths['/orders'].get.parameters.map((one) => [one.name, one.required, one.style]);
  assert.deepEqual(shown, [
    ['words', true, undefined],
    ['exact', undefined, undefined],
    ['near', true, 'deepObject'],
  ]);
});

test('parameters have their types, and an optional group gives two paths', () => {
  assert.deepEqual(paths['/orders/{id}/{tab}'].get.parameters, [
    { name: 'id', in: 'path', required: true, schema: { type: 'number' } },
    { name: 'tab', in: 'path', required: true, schema: { type: 'string' } },
    { name: 'tag', in: 'query', schema: { type: 'array', items: { type: 'string' } } },
    { name: 'x-at', in: 'header', schema: { type: 'string', format: 'date-time' } },
  ]);
  assert.deepEqual(Object.keys(paths['/orders/{id}']), ['get', 'put']);
});

test('roles are listed as the sets that suffice', () => {
  const sets = paths['/orders/{id}'].put.security.map(({ session }) => session.join('+'));
  assert.deepEqual(sets, ['clerk+owner', 'boss']);
});

test('a body has the media type that the handler reads', () => {
  const contentOf = (operation) => operation.requestBody.content;
  assert.deepEqual(Object.keys(contentOf(paths['/orders/{id}'].put)), ['text/plain']);
  assert.deepEqual(contentOf(paths['/orders/raw/{rest}'].put), { 'application/octet-stream': {} });
  const { properties } = contentOf(paths['/orders/scans'].post)['multipart/form-data'].schema;
  assert.deepEqual([properties.page.type, properties.cover.type], ['array', 'string']);
});

test('validation from XML describes the query or the body', () => {
  const { get, post } = paths['/orders/any'];
  const description = 'isNotEmptyOrNull, isInRange(1,5)';
  assert.deepEqual(get.parameters, [
    { name: 'rank', in: 'query', required: true, description, schema: {} },
  ]);
  assert.deepEqual(post.requestBody.content['application/json'].schema.required, ['rank']);
});

test('what OpenAPI cannot write is named', () => {
  assert.deepEqual(omitted.map(({ route }) => route.id).sort(), ['default', 'list']);
  assert.deepEqual(Object.keys(paths['/list']), ['get']);
});
