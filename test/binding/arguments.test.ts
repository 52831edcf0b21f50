import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Body, Get, Header, Param, Post, Query, RequestMapping, type Context } from 'foyer-mvc';
import { serve } from '../support/serve.js';
import { multipart } from './support.js';

@RequestMapping()
class Arguments {
  @Get('/number') number(@Query('v') v: number = -7) {
    return { v };
  }
  @Get('/boolean') boolean(@Query('v') v: boolean) {
    return { v };
  }
  @Get('/date') date(@Query('v') v: Date) {
    return { v: v.toISOString() };
  }
  @Get('/bigint') bigint(@Query('v') v: bigint) {
    return { v: `${v + 1n}` };
  }
  @Get('/string') string(@Query('v') v: string = 'missing') {
    return { v };
  }
  @Get('/numbers') numbers(@Query('v', { type: Number }) v: number[] = [-7]) {
    return { v };
  }
  @Get('/items/:id/*rest') item(@Param('id') id: number, @Param('rest') rest: string[]) {
    return { id, rest };
  }
  @Get('/headers') headers(@Header('X-Count') count: number, @Header('x-tags') tags: string[]) {
    return { count, tags };
  }
  @Post('/parameter') parameter(ctx: Context) {
    return { v: ctx.parameter('v'), query: ctx.query };
  }
  @Post('/bytes') bytes(@Body() body: Buffer) {
    return { v: body.toString('latin1') };
  }
  @Post('/text') text(@Body() body: string = 'missing') {
    return { v: body };
  }
  @Post('/list') list(@Body() body: unknown[]) {
    return { v: body.length };
  }
  @Post('/count') count(@Body() body: number) {
    return { v: body };
  }
}

const conversions = {
  number: {
    good: { '12': 12, ' -1.5 ': -1.5, '+.5': 0.5, '1e3': 1000, '010': 10, '': -7, ' ': -7 },
    bad: ['abc', '0x10', '1,5', '1 2', 'Infinity', 'NaN', '1e999', '9007199254740993'],
  },
  boolean: {
    good: { false: false, FALSE: false, off: false, no: false, 0: false, true: true, on: true },
    bad: ['maybe', '2', 'constructor'],
  },
  date: {
    good: {
      '2032-02-29': '2032-02-29T00:00:00.000Z',
      '2030-12-31T23:59': '2030-12-31T23:59:00.000Z',
      '2030-12-31 23:59:01.5+02': '2030-12-31T21:59:01.500Z',
      '2030-12-31T23:59:00-0130': '2031-01-01T01:29:00.000Z',
      'Tue, 31 Dec 2030 23:59:00 GMT': '2030-12-31T23:59:00.000Z',
    },
    bad: ['2030-02-29', '2030-13-01', '2030-01-01T25:00', '01/02/2030', '1', 'Invalid Date'],
  },
  bigint: {
    good: { '9007199254740993': '9007199254740994', ' +1 ': '2' },
    bad: ['1.0', '0x10', '1n', '9'.repeat(1001)],
  },
  string: { good: { ' a+b&é ': ' a+b&é ', '': '' }, bad: [] },
};

for (const [type, { good, bad }] of Object.entries(conversions)) {
  test(`a query value is converted to a ${type}, or refused by name`, async (t) => {
    const { get } = await serve(t, { classes: [Arguments] });
    for (const [text, v] of Object.entries(good)) {
      assert.deepEqual((await get(`/${type}?v=${encodeURIComponent(text)}`)).json, { v }, text);
    }
    for (const text of bad) {
      const { status, json } = await get(`/${type}?v=${encodeURIComponent(text)}`);
      assert.equal(status, 400, text);
      assert.match(json.detail, /query parameter "v" must be/);
    }
  });
}

test('a missing value leaves the default, and a repeated one gives its first', async (t) => {
  const { get } = await serve(t, { classes: [Arguments] });
  assert.equal((await get('/string')).json.v, 'missing');
  assert.deepEqual((await get('/numbers')).json.v, [-7]);
  assert.equal((await get('/number?v=1&v=2')).json.v, 1);
});

test('an array takes each spelling of a repeated field', async (t) => {
  const { get } = await serve(t, { classes: [Arguments] });
  for (const query of ['v=1&v=&v=2', 'v[]=1&v[]=2', 'v[1]=2&v[0]=1', 'v[5]=1&v[999999999]=2']) {
    assert.deepEqual((await get(`/numbers?${query}`)).json.v, [1, 2], query);
  }
  assert.deepEqual((await get('/numbers?v=1')).json.v, [1]);
  for (const query of ['v=1&v=x', 'v[a]=1']) {
    assert.match((await get(`/numbers?${query}`)).json.detail, /Each value of .* "v"/);
  }
});

test('path parameters and headers are converted', async (t) => {
  const { get } = await serve(t, { classes: [Arguments] });
  assert.deepEqual((await get('/items/4/a/b')).json, { id: 4, rest: ['a', 'b'] });
  assert.match((await get('/items/%20/a')).json.detail, /path parameter "id" must be a number/);
  const headers = { 'x-count': '3', 'x-tags': 'a, b' };
  assert.deepEqual((await get('/headers', { headers })).json, { count: 3, tags: ['a', 'b'] });
  assert.equal((await get('/headers', { headers: { 'x-count': 'x' } })).status, 400);
});

test('a query keeps odd names and stray percent signs, and refuses broken text', async (t) => {
  const { post, get } = await serve(t, { classes: [Arguments], limits: { fields: 4 } });
  const { text } = await post('/parameter?__proto__=1&a.b=100%&flag&&c=x=y');
  assert.equal(text, '{"query":{"__proto__":"1","a.b":"100%","flag":"","c":"x=y"}}');
  assert.match((await get('/string?v=%E9')).json.detail, /field "v" is not text/);
  assert.match((await get('/string?a&b&c&d&e')).json.detail, /limit "fields"/);
});

test('ctx.parameter looks in the query, then in a form or JSON', async (t) => {
  const { post } = await serve(t, { classes: [Arguments] });
  assert.equal((await post('/parameter?v=query', { form: 'v=form' })).json.v, 'query');
  assert.equal((await post('/parameter', { form: 'v=form&v=second' })).json.v, 'form');
  assert.equal((await post('/parameter', { json: { v: 5 } })).json.v, '5');
  assert.equal((await post('/parameter', { json: { v: { a: 1 } } })).json.v, undefined);
});

test('a raw body has the type that its parameter declares', async (t) => {
  const { post } = await serve(t, { classes: [Arguments] });
  const spaced = { body: '{ "a" : 1 }', headers: { 'content-type': 'application/json' } };
  assert.equal((await post('/bytes', spaced)).json.v, spaced.body);
  assert.equal((await post('/bytes', multipart([{ value: 'a' }]))).status, 415);
  assert.equal((await post('/text', spaced)).json.v, spaced.body);
  assert.equal((await post('/text')).json.v, 'missing');
  assert.equal((await post('/list', { json: [1, 2] })).json.v, 2);
  assert.equal((await post('/list', spaced)).status, 400);
  assert.equal((await post('/count', { json: 3 })).json.v, 3);
  assert.equal((await post('/count', spaced)).status, 400);
});

test('a body that is taken as text is decoded by its charset, whatever its type', async (t) => {
  const { post } = await serve(t, { classes: [Arguments] });
  const answerTo = async (type, body) =>
    (await post('/text', { body, headers: { 'content-type': type } })).json;
  const xml = '<a>é</a>';
  const latin1 = Buffer.from(xml, 'latin1');
  assert.equal((await answerTo('application/xml; charset=iso-8859-1', latin1)).v, xml);
  assert.equal((await answerTo('application/xml', Buffer.from(`\uFEFF${xml}`, 'utf16le'))).v, xml);
  assert.equal((await answerTo('application/json', '\uFEFF[1]')).v, '[1]');
  assert.match((await answerTo('application/xml', latin1)).detail, /not text in the expected/);
});
