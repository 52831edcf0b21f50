import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IsBoolean, IsEmail, IsOptional, IsString, Length, Min } from 'class-validator';
import { Body, Post, RequestMapping, Type, Validate } from 'foyer-mvc';
import { problemsOf, serve } from '../support/serve.js';
import { serveEcho } from './support.js';

class Line {
  @Length(1, 9) product!: string;
  @Min(1) quantity: number = 1;
}

class Order {
  @Length(2, 9) name!: string;
  @IsOptional() @IsEmail() email?: string;
  @IsBoolean() gift: boolean = true;
  @IsString({ each: true }) tags: string[] = ['new'];
  @Type(() => Line) main!: Line;
  @Type(() => Line) lines!: Line[];
  isPaid = false;
}

test('in a partial form an absent field is neither required, defaulted nor set', async (t) => {
  const { bound } = await serveEcho(t, Order, { partial: true });
  assert.deepEqual(await bound('PATCH', { json: {} }), {});
  assert.deepEqual(await bound('GET', ''), {});
  assert.deepEqual(await bound('POST', { form: 'name=Bo' }), { name: 'Bo' });
  const json = { main: { product: 'tea' } };
  assert.deepEqual(await bound('PATCH', { json }), json);
});

test('what a partial form is sent is checked, and a blank optional field is null', async (t) => {
  const { bound } = await serveEcho(t, Order, { partial: true });
  assert.deepEqual(await bound('PATCH', { form: 'email=&tags=' }), { email: null, tags: [] });
  assert.deepEqual(await bound('PATCH', { json: { email: null } }), { email: null });
  for (const [request, path] of [
    [{ json: { name: 'B' } }, 'name'],
    [{ json: { name: null } }, 'name'],
    [{ form: 'name=' }, 'name'],
    [{ json: { main: null } }, 'main'],
    [{ json: { lines: [{ quantity: 2 }] } }, 'lines.0.product'],
  ]) {
    assert.deepEqual(Object.keys((await bound('PATCH', request)).errors), [path]);
  }
});

test('a list binds and checks each element of a JSON array', async (t) => {
  @RequestMapping()
  class Lines {
    @Post() @Validate([Line]) add(lines: Line[]) {
      return { lines, areInstances: lines.every((line) => line instanceof Line) };
    }
  }
  const { post } = await serve(t, { classes: [Lines] });
  const answerTo = async (json) => (await post('/', { json })).json;
  assert.deepEqual(await answerTo([{ product: 'tea', extra: 1 }]), {
    lines: [{ product: 'tea', quantity: 1 }],
    areInstances: true,
  });
  assert.deepEqual((await answerTo([])).lines, []);
  const { errors } = await answerTo([
    { product: 'tea' },
    { product: 'tea', quantity: 0 },
    null,
    [],
  ]);
  assert.deepEqual(Object.keys(errors).sort(), ['1.quantity', '2', '3']);
  assert.deepEqual((await answerTo({})).errors, { body: ['body must be a JSON array'] });
});

test('a list that does not fit its declaration stops the start', async () => {
  @RequestMapping()
  class Lines {
    @Post('/a') @Validate([Line, Order]) two(@Body() _lines: Line[]) {}
    @Post('/b') @Validate([Line]) one(@Body() _line: Line) {}
    @Post('/c') @Validate(Line) many(@Body() _lines: Line[]) {}
  }
  const messages = (await problemsOf({ classes: [Lines] })).map(({ message }) => message).join();
  assert.match(messages, /A list holds one class/);
  assert.match(messages, /Declare it as Line\[\]/);
  assert.match(messages, /write @Validate\(\[Line\]\)/);
});
