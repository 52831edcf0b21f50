import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as rules from 'class-validator';
import { IsInt, IsOptional, Length, Matches, MaxLength, MinLength } from 'class-validator';
import { RequestMapping, Validate } from 'foyer-mvc';
import { multipart } from '../binding/support.js';
import { serve } from '../support/serve.js';
import { serveForm } from './support.js';

@rules.ValidatorConstraint({ name: 'isFree', async: true })
class IsFree {
  async validate(name) {
    await nextTurn();
    if (name === 'broken') throw new Error('The directory is down.');
    return name !== 'admin';
  }

  defaultMessage() {
    return '$value is taken';
  }
}

test('asynchronous rules are awaited, for each element too', async (t) => {
  class Team {
    @rules.Validate(IsFree) name!: string;
    @IsOptional() @rules.Validate(IsFree, { each: true, message: 'Taken' }) members?: string[];
  }
  const { outcomeOf, post } = await serveForm(t, Team);
  const team = { name: 'a', members: ['b'] };
  assert.deepEqual(await outcomeOf({ json: team }), team);
  assert.deepEqual(await outcomeOf({ json: { name: 'admin', members: ['b', 'admin'] } }), {
    errors: { name: ['admin is taken'], members: ['Taken'] },
  });
  assert.equal((await post('/', { json: { name: 'broken', members: ['broken'] } })).status, 500);
});

test('messages keep a value as text, and a type rule lends its own', async (t) => {
  class Messages {
    @MaxLength(2, { message: '$target.$property: $value > $constraint1' }) code!: string;
    @IsInt({ message: ({ value }) => `${value} is no count` }) count!: number;
  }
  const { outcomeOf } = await serveForm(t, Messages);
  assert.deepEqual(await outcomeOf({ form: { code: "$& $' $target", count: 'abc' } }), {
    errors: { code: ["Messages.code: $& $' $target > 2"], count: ['abc is no count'] },
  });
});

test('groups choose the rules, and with them the fields that are bound', async (t) => {
  class Account {
    @Length(2, 9, { always: true }) name!: string;
    @MinLength(8, { groups: ['create'] }) password!: string;
    @rules.IsIn(['admin'], { groups: ['promote'] }) role!: string;
  }
  const json = { name: 'ab', password: 'short', role: 'admin' };
  const create = await serveForm(t, Account, { groups: ['create'] });
  assert.deepEqual(Object.keys((await create.outcomeOf({ json })).errors), ['password']);
  const promote = await serveForm(t, Account, { groups: ['promote'] });
  assert.deepEqual(await promote.outcomeOf({ json }), { name: 'ab', role: 'admin' });
});

test("a subclass adds to its parent's rules, and replaces only their namesakes", async (t) => {
  class Base {
    @Matches(/^[a-z]+$/, { message: 'letters' }) @MaxLength(3) code!: string;
    @IsInt() count!: number;
  }
  class Longer extends Base {
    @MaxLength(5, { message: 'five' }) code: string = '';
  }
  const { outcomeOf } = await serveForm(t, Longer);
  assert.deepEqual(await outcomeOf({ form: 'code=abcde&count=1' }), { code: 'abcde', count: 1 });
  assert.deepEqual(await outcomeOf({ form: 'code=123456' }), {
    errors: { code: ['letters', 'five'], count: ['count must be an integer number'] },
  });
});

@RequestMapping()
class Named {
  @RequestMapping('/ids{/:id}')
  @Validate({ parameter: 'id', type: 'isInt', errorMessage: 'whole' })
  ids() {
    return {};
  }

  @RequestMapping('/nested')
  @Validate(
    { parameter: 'rows.n', type: 'isInt' },
    { parameter: 'rows[0][n]', type: 'isLessOrEqualToMax', arguments: '5' },
    { parameter: 'tags[]', type: 'isYesNo' },
  )
  nested() {
    return {};
  }

  @RequestMapping('/required')
  @Validate({ parameter: 'v', type: 'isNotEmptyOrNull' })
  required() {
    return {};
  }
}

test('a named rule checks every value, wherever it is and however it is spelled', async (t) => {
  const { post } = await serve(t, { classes: [Named] });
  assert.equal((await post('/ids/1?id=2&id[]=3', { json: { id: [4, '5', null] } })).status, 200);
  for (const [path, options] of [
    ['/ids/x?id=1'],
    ['/ids?id=1&id=x'],
    ['/ids?id=1&id[]=x'],
    ['/ids?id[900]=x'],
    ['/ids?id=1', { form: 'id=2&id=x' }],
    ['/ids?id=x', { form: 'id=2' }],
    ['/ids', { json: { id: [1, 1.5] } }],
    ['/ids', { json: { id: { a: 1 } } }],
    ['/ids', { json: { id: [[['x']]] } }],
    ['/ids', multipart([{ name: 'id', value: 'x' }])],
  ]) {
    assert.deepEqual((await post(path, options)).json.errors, { id: ['whole'] }, path);
  }
});

test('a named rule follows a nested name', async (t) => {
  const { post } = await serve(t, { classes: [Named] });
  const failing = async (options) =>
    Object.keys((await post('/nested', options)).json.errors ?? {});
  assert.deepEqual(await failing({ form: 'rows[0].n=5&rows[1].n=6&tags=yes' }), []);
  assert.deepEqual(await failing({ json: { rows: [{ n: 1 }, { n: 'x' }] } }), ['rows.n']);
  assert.deepEqual(await failing({ form: 'rows.7.n=6&tags=x' }), ['rows[0][n]', 'tags[]']);
});

test('a required parameter may be a file, but not nothing', async (t) => {
  const { post } = await serve(t, { classes: [Named] });
  assert.equal((await post('/required', multipart([{ name: 'v', file: 'a' }]))).status, 200);
  for (const options of [{}, { form: 'v=a&v=' }, { json: { v: [] } }, { json: { v: null } }]) {
    assert.equal((await post('/required', options)).status, 422);
  }
});

test('a list that has to be unique is bounded by the limit fields', async (t) => {
  class Selection {
    @rules.ArrayUnique() ids!: number[];
  }
  const { post } = await serveForm(t, Selection);
  const send = (ids) => post('/', { json: { ids } });
  const most = [...Array(10_000).keys()];
  assert.equal((await send(most)).status, 200);
  assert.equal((await send([1, 1])).status, 422);
  assert.match((await send([...most, -1])).json.detail, /"ids" has more than 10000 .*"fields"/);
});

test('a list far beyond its @ArrayMaxSize() is refused before its values are checked', async (t) => {
  const asked = [];
  const counting = { validate: (value) => asked.push(value) > 0 && value !== 'bad' };
  class Tags {
    @rules.ArrayMaxSize(3)
    @rules.ValidateBy({ name: 'counting', validator: counting }, { each: true, message: 'Bad.' })
    tags: string[];
  }
  const { outcomeOf } = await serveForm(t, Tags);
  const tooMany = 'tags must contain no more than 3 elements';
  const long = await outcomeOf({ json: { tags: Array(10_001).fill('a') } });
  assert.deepEqual([long, asked], [{ errors: { tags: [tooMany] } }, []]);

  const short = await outcomeOf({ json: { tags: ['a', 'bad', 'c', 'd'] } });
  assert.deepEqual([short, asked], [{ errors: { tags: [tooMany, 'Bad.'] } }, ['a', 'bad']]);
});
