import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Min } from 'class-validator';
import { Body, Get, Patch, Post, RequestMapping, Validate } from 'foyer-mvc';
import * as v from 'valibot';
import { z } from 'zod';
import { explanationOf } from '#src/cli/reports/explanation.js';
import { openApiOf } from '#src/cli/reports/openapi.js';
import { inspect } from './support.js';

class Line {
  @Min(1) quantity!: number;
}

const zodNote = z.object({
  title: z.string().max(9),
  day: z.date().optional(),
  get replies() {
    return z.array(zodNote).optional();
  },
});
const valibotNote = v.object({
  title: v.pipe(v.string(), v.maxLength(9)),
  day: v.optional(v.date()),
  replies: v.optional(v.array(v.lazy(() => valibotNote))),
});

@RequestMapping()
class Notes {
  @Post('/zod') @Validate(zodNote, { show: 'find' }) zod(@Body() _note: unknown) {}
  @Post('/valibot') @Validate(valibotNote) valibot(@Body() _note: unknown) {}
  @Get('/find') @Validate(z.object({ page: z.int().min(1) })) find(@Body() _query: unknown) {}
  @Post('/lines') @Validate([Line]) add(_lines: Line[]) {}
  @Patch('/lines') @Validate(Line, { partial: true }) change(_line: Line) {}
}

const deployed = await (await inspect({ classes: [Notes] })).deploy();
const document = JSON.parse(
  JSON.stringify(openApiOf(deployed, { title: 'T', version: '1' }).document),
);
const follow = ({ $ref }) =>
  $ref
    .split('/')
    .slice(1)
    .reduce((part, key) => part[key], document);
const bodyOf = (path, method) =>
  document.paths[path][method].requestBody.content['application/json'].schema;

test('openapi describes schemas, lists and partial forms', async () => {
  assert.deepEqual(await new Validator().validate(structuredClone(document)), { valid: true });
  for (const path of ['/zod', '/valibot']) {
    const { properties, required } = follow(bodyOf(path, 'post'));
    assert.deepEqual(required, ['title']);
    assert.deepEqual(properties.title, { type: 'string', maxLength: 9 });
    assert.deepEqual(properties.day, { type: 'string', format: 'date-time' });
    assert.deepEqual(follow(properties.replies.items).required, ['title']);
  }
  assert.deepEqual(document.paths['/find'].get.parameters, [
    { name: 'page', in: 'query', required: true, schema: { type: 'integer', minimum: 1 } },
  ]);
  assert.deepEqual(follow(bodyOf('/lines', 'post').items).required, ['quantity']);
  assert.deepEqual(follow(bodyOf('/lines', 'patch')).required, []);
});

test('explain names each kind of form, and its rules', () => {
  const explained = (method, path) => JSON.stringify(explanationOf(deployed, method, path));
  assert.match(
    explained('POST', '/zod'),
    /a zod schema, else the method find.*title: maxLength\(9\)/,
  );
  assert.match(
    explained('POST', '/valibot'),
    /a valibot schema.*title: maxLength\(9\).*day: optional/,
  );
  assert.match(explained('POST', '/lines'), /Line\[\].*quantity: min\(1\)/);
  assert.match(explained('PATCH', '/lines'), /Line, partial/);
});
