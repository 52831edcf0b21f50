import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IsBoolean, IsInt, IsObject, IsOptional, IsString, ValidateNested } from 'class-validator';
import { Body, RequestMapping, Type, Upload, Validate } from 'foyer-mvc';
import { z } from 'zod';
import { serve } from '../support/serve.js';
import { chunked, multipart } from '../binding/support.js';
import { serveEcho } from './support.js';

class Line {
  @IsInt() count: number;
  @IsOptional() @IsString() note?: string;
  @IsOptional() @IsBoolean() isGift?: boolean;
}

class Order {
  @IsOptional() @IsString() title?: string;
  @IsOptional() @ValidateNested() line?: Line;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Line) lines?: Line[];
  @IsOptional() @IsString({ each: true }) tags?: string[];
  @IsOptional() @IsInt({ each: true }) sizes?: number[];
  @IsOptional() @IsObject() extras?: Record<string, unknown>;
  @IsOptional() @Type(() => Upload) file?: Upload;
}

const line = z.object({
  count: z.int(),
  note: z.string().optional(),
  isGift: z.boolean().optional(),
});
const schema = z.object({
  title: z.string().optional(),
  line: line.optional(),
  lines: z.array(line).optional(),
  tags: z.array(z.string()).optional(),
  sizes: z.array(z.int()).optional(),
});

@RequestMapping()
class Orders {
  @RequestMapping({ path: '/class', method: ['GET', 'POST'] }) @Validate(Order) byClass(
    order: Order,
  ) {
    return { ...order, file: order.file?.size };
  }
  @RequestMapping({ path: '/schema', method: ['GET', 'POST'] }) @Validate(schema) bySchema(
    @Body() order: unknown,
  ) {
    return order;
  }
}

const type = 'application/json';
const ways = {
  text: (name, value) => multipart([{ name, value }]),
  'a typed part': (name, value) => multipart([{ name, value, type }]),
  'a Blob': (name, value) => multipart([{ name, value: `\uFEFF${value}`, type, file: 'blob' }]),
  'a Blob on disk': (name, value) => chunked(multipart([{ name, value, type, file: 'blob' }])),
};

for (const [way, send] of Object.entries(ways)) {
  test(`JSON that is sent as ${way} is bound and checked as JSON is`, async (t) => {
    const { post } = await serve(t, { classes: [Orders] });
    for (const path of ['/class', '/schema']) {
      const answerTo = async (name, value) => (await post(path, send(name, value))).json;
      for (const [name, value] of Object.entries({
        line: { count: 1, note: '' },
        lines: [{ count: 1 }, { count: 2, isGift: true }],
        tags: ['a', ''],
        sizes: [1, 2],
      })) {
        assert.deepEqual(await answerTo(name, JSON.stringify(value, null, 2)), { [name]: value });
      }
      assert.deepEqual(await answerTo('line', 'null'), {});
      assert.deepEqual(await answerTo('lines', '[]'), { lines: [] });
      assert.deepEqual(await answerTo('lines', '{"count":1}'), { lines: [{ count: 1 }] });
      assert.deepEqual(await answerTo('lines[4]', '{"count":1}'), { lines: [{ count: 1 }] });

      const invalidIn = async (name, value) => Object.keys((await answerTo(name, value)).errors);
      assert.deepEqual(await invalidIn('line', '{}'), ['line.count']);
      assert.deepEqual(await invalidIn('lines', '[{"count":1},{"count":1.5}]'), ['lines.1.count']);
      assert.deepEqual(await invalidIn('line', '[]'), ['line']);
      assert.match((await answerTo('line', '{"__proto__":{}}')).detail, /not allowed/);
      const deep = `{"a":${'['.repeat(31)}${']'.repeat(31)}}`;
      assert.match((await answerTo('line', deep)).detail, /limit "depth"/);
    }
    const { json } = await post('/class', send('extras', '{"a":[1]}'));
    assert.deepEqual(json, { extras: { a: [1] } });
  });
}

test('a query and a URL-encoded form may send an object as JSON too', async (t) => {
  const { get, post } = await serve(t, { classes: [Orders] });
  const form = 'line={"count":1}&lines={"count":2}&lines={"count":3}&tags=["a"]';
  const expected = { line: { count: 1 }, lines: [{ count: 2 }, { count: 3 }], tags: ['["a"]'] };
  assert.deepEqual((await post('/class', { form })).json, expected);
  assert.deepEqual((await get(`/class?${new URLSearchParams(form)}`)).json, expected);
});

test('text stays text, and a file stays a file', async (t) => {
  const { post } = await serve(t, { classes: [Orders] });
  const parts = [
    { name: 'title', value: '{"a":1}', type },
    { name: 'tags', value: '[1]' },
    { name: 'file', value: '{}', type, file: 'a.json' },
  ];
  const { json } = await post('/class', multipart(parts));
  assert.deepEqual(json, { title: '{"a":1}', tags: ['[1]'], file: 2 });
  const forged = await post('/class', ways.text('file', '{"path":"a.txt"}'));
  assert.deepEqual(Object.keys(forged.json.errors), ['file']);
});

test('an optional object is left out if all of it is blank, unless it is very deep', async (t) => {
  const { post } = await serve(t, { classes: [Orders] });
  assert.deepEqual((await post('/class', { form: 'line.count=&line.a.b.c.d=' })).json, {});
  const { json } = await post('/class', { form: 'line.count=&line.a.b.c.d.e=' });
  assert.deepEqual(Object.keys(json.errors), ['line.count']);
});

test('broken or oversized JSON is refused with the cause', async (t) => {
  const { post } = await serve(t, { classes: [Orders], limits: { body: 1000 } });
  const answerTo = async (options) => (await post('/class', options)).json;
  assert.deepEqual((await answerTo(ways.text('line', '{count:1}'))).errors, {
    line: ['line must be an object'],
  });
  assert.match((await answerTo(ways['a Blob']('line', '{'))).detail, /"line" is not valid JSON/);
  const half = { name: 'lines', value: '{"count":1}'.padEnd(501), type, file: 'blob' };
  assert.match((await answerTo(multipart([half, half]))).detail, /limit "body"/);
});

test('a field that comes both as JSON and in pieces is refused', async (t) => {
  class Photo {
    @IsOptional() caption?: string;
    @IsOptional() size?: string;
  }
  class Album {
    @IsOptional() cover?: Photo;
    @IsOptional() @Type(() => Photo) photos?: Photo[];
  }
  const { post } = await serveEcho(t, Album);
  for (const form of [
    { cover: '{"caption":"a"}', 'cover.size': 'large' },
    { photos: '[{"caption":"a"},{"caption":"b"}]', 'photos.1.size': 'large' },
  ]) {
    const { status, json } = await post('/', { form });
    assert.equal(status, 400);
    assert.match(json.detail, /both as JSON and as separate fields/);
  }
});
