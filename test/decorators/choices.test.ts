import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Get, Header, Param, Query, RequestMapping } from 'foyer-mvc';
import { openApiOf } from '#src/cli/reports/openapi.js';
import { inspect } from '../cli/support.js';
import { problemsOf, serve } from '../support/serve.js';

enum Color {
  Red = 'red',
  Blue = 'blue',
}

enum Level {
  Below = -1,
  Low,
  High = 1.5,
}

enum Mixed {
  None,
  Named = 'None',
}

@RequestMapping()
class Choices {
  @Get('/color') color(@Query('v', { type: Color }) v: Color = Color.Blue) {
    return { v };
  }
  @Get('/level') level(@Query('v', { type: Level }) v?: Level) {
    return { v };
  }
  @Get('/mixed') mixed(@Query('v', { type: Mixed }) v: Mixed) {
    return { v };
  }
  @Get('/order') order(@Query('v', { type: ['asc', 'desc', ''] as const }) v = 'asc') {
    return { v };
  }
  @Get('/sizes') sizes(@Query('v', { type: [10, 20] }) v: number[]) {
    return { v };
  }
  @Get('/shirts/:color') shirts(
    @Param('color', { type: Color }) color: Color,
    @Header('x-levels', { type: Level }) levels: Level[],
  ) {
    return { color, levels };
  }
}

test('a value of an enum or a list arrives with its own type', async (t) => {
  const { get } = await serve(t, { classes: [Choices] });
  for (const [url, v] of Object.entries({
    '/color?v=red': 'red',
    '/color?v=+red+': 'red',
    '/color?v=': 'blue',
    '/color': 'blue',
    '/level?v=0': 0,
    '/level?v=-1': -1,
    '/level?v=1.50': 1.5,
    '/level?v=': undefined,
    '/mixed?v=0': 0,
    '/mixed?v=None': 'None',
    '/order?v=desc': 'desc',
    '/order?v=': '',
    '/sizes?v=20&v=&v=10': [20, 10],
  })) {
    const { status, json } = await get(url);
    assert.deepEqual([status, json.v], [200, v], url);
  }
  const { json } = await get('/shirts/red', { headers: { 'x-levels': '0, -1' } });
  assert.deepEqual(json, { color: 'red', levels: [0, -1] });
});

test('any other value is a 400 that lists the values', async (t) => {
  const { get } = await serve(t, { classes: [Choices] });
  const colors = 'must be one of "red", "blue".';
  const levels = 'must be one of -1, 0, 1.5.';
  for (const [url, detail] of Object.entries({
    '/color?v=pink': `The query parameter "v" ${colors}`,
    '/color?v=Red': `The query parameter "v" ${colors}`,
    '/color?v=constructor': `The query parameter "v" ${colors}`,
    '/level?v=Low': `The query parameter "v" ${levels}`,
    '/level?v=2': `The query parameter "v" ${levels}`,
    '/sizes?v=10&v=30': 'Each value of the query parameter "v" must be one of 10, 20.',
    '/sizes?v[a]=10': 'Each value of the query parameter "v" must be one of 10, 20.',
    '/shirts/pink': `The path parameter "color" ${colors}`,
    '/shirts/red': `Each value of the header "x-levels" ${levels}`,
  })) {
    const { status, json } = await get(url, { headers: { 'x-levels': '0, 7' } });
    assert.deepEqual([status, json.detail], [400, detail], url);
  }
});

test('a type that lists no usable values stops the start', async () => {
  for (const type of [[], {}, [Number], ['a', null], { a: {} }]) {
    @RequestMapping()
    class Wrong {
      @Get() list(@Query('v', { type } as never) v: string) {
        return { v };
      }
    }
    const [problem] = await problemsOf({ classes: [Wrong] });
    assert.equal(problem.code, 'untyped-parameter');
    assert.match(problem.message, /"v" must be an enum, or a list/);
  }
});

test('OpenAPI lists the values', async () => {
  const inspection = await inspect({ classes: [Choices] });
  const { document } = openApiOf(await inspection.deploy(), { title: 'T', version: '1' });
  const schemasAt = (path) => document['paths'][path].get.parameters.map(({ schema }) => schema);
  assert.deepEqual(schemasAt('/shirts/{color}'), [
    { type: 'string', enum: ['red', 'blue'] },
    { type: 'array', items: { type: 'number', enum: [-1, 0, 1.5] } },
  ]);
  assert.deepEqual(schemasAt('/mixed'), [{ type: 'string', enum: ['0', 'None'] }]);
});
