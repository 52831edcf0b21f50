import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Exclude, Expose, instanceToPlain, Transform, Type } from 'class-transformer';
import { IsBoolean, IsInt, IsOptional, IsString, Length, Min } from 'class-validator';
import { ValidateNested } from 'class-validator';
import { serve } from '../support/serve.js';
import { serveEcho, warningsIn } from './support.js';

class Line {
  @Min(1) quantity!: number;
}

test("class-transformer's @Type names the elements, which are then checked", async (t) => {
  class Order {
    @ValidateNested({ each: true }) @Type(() => Line) lines!: Line[];
    @IsOptional() @Type(() => Date) days?: Date[];
  }
  const { bound, received } = await serveEcho(t, Order);
  const json = { lines: [{ quantity: '2', extra: 1 }], days: ['2030-01-02'] };
  const order = { lines: [{ quantity: 2 }], days: [new Date('2030-01-02')] };
  assert.deepEqual(await bound('POST', { json }), order);
  assert.ok(received().lines[0] instanceof Line);
  const { errors } = await bound('POST', { json: { lines: [{ quantity: 0 }] } });
  assert.deepEqual(Object.keys(errors), ['lines.0.quantity']);
});

test('a discriminator chooses the class', async (t) => {
  abstract class Payment {}
  class Card extends Payment {
    @Length(4, 4) digits!: string;
  }
  class Cash extends Payment {
    @Min(1) amount!: number;
  }
  const subTypes = [
    { name: 'card', value: Card },
    { name: 'cash', value: Cash },
  ];
  const discriminator = { property: 'kind', subTypes };
  class Order {
    @Type(() => Payment, { discriminator }) payment!: Card | Cash;
    @IsOptional()
    @Type(() => Payment, { discriminator, keepDiscriminatorProperty: true })
    more?: Payment[];
  }
  const { bound, received } = await serveEcho(t, Order);
  const form = 'payment.kind=cash&payment.amount=3&more[0].kind=card&more[0].digits=1234';
  assert.deepEqual(await bound('POST', { form }), {
    payment: { amount: 3 },
    more: [{ kind: 'card', digits: '1234' }],
  });
  assert.ok(received().payment instanceof Cash);
  const errorsOf = async (payment) => (await bound('POST', { json: { payment } })).errors;
  assert.deepEqual(Object.keys(await errorsOf({ kind: 'card', digits: '1' })), ['payment.digits']);
  assert.match((await errorsOf({ kind: 'gold' })).payment[0], /kind is one of card, cash/);
  assert.match((await errorsOf({})).payment[0], /kind is one of/);
});

test('@Transform runs before the rules, and bad input for it is a 422', async (t) => {
  class Search {
    @Transform(({ value }) => value.trim()) @Length(2, 4) word!: string;
    @IsOptional() @Transform(({ value }) => value.split(',')) @IsInt({ each: true }) ids?: number[];
    @IsOptional() @Transform(({ value }) => value === 'true') @IsBoolean() exact?: boolean;
    @IsOptional() @Type(() => Number) @Transform(({ value }) => value + 1) @Min(1) page?: number;
    @IsOptional() @Transform(() => 'hidden', { toPlainOnly: true }) @IsString() key?: string;
  }
  const { bound } = await serveEcho(t, Search);
  assert.deepEqual(await bound('GET', '?word=++tea++&ids=1,2&exact=true&page=1&key=k'), {
    word: 'tea',
    ids: [1, 2],
    exact: true,
    page: 2,
    key: 'k',
  });
  for (const word of [' a ', 7, null, undefined, {}]) {
    assert.deepEqual(Object.keys((await bound('POST', { json: { word } })).errors), ['word']);
  }
});

test('what class-transformer says and Foyer cannot follow gets a warning', async (t) => {
  class Odd {
    @Expose({ name: 'first_name' }) @IsString() firstName!: string;
    @Transform(({ value }) => value) loose?: string;
    @IsOptional() @Type((help) => help.object.kind) chosen?: object;
    @Exclude({ toClassOnly: true }) @IsOptional() role?: string;
  }
  const { logs, bound } = await serveEcho(t, Odd);
  for (const words of [/Expose/, /has @Transform but no rule/, /depends on the data/]) {
    assert.match(warningsIn(logs), words);
  }
  const json = { firstName: 'Bo', loose: 'x', role: 'admin' };
  assert.deepEqual(await bound('POST', { json }), { firstName: 'Bo' });
});

test('a request cannot set a field that has only the @Type of class-transformer', async (t) => {
  class Account {
    @IsString() name!: string;
    @Type(() => Number) balance = 0;
    @Exclude({ toClassOnly: true }) @Type(() => Date) createdAt?: Date;
  }
  const { logs, bound } = await serveEcho(t, Account);
  const json = { name: 'Bo', balance: 1000, createdAt: '2001-01-01' };
  assert.deepEqual(await bound('POST', { json }), { name: 'Bo', balance: 0 });
  assert.match(warningsIn(logs), /Account.balance.*@Type but no rule/);
  assert.doesNotMatch(warningsIn(logs), /createdAt/);
});

test('@Exclude() does not drop a field that its rules require', async (t) => {
  class SignUp {
    @Exclude() @Length(8) password!: string;
    @Exclude() @IsOptional() @IsString() role?: string;
    @Exclude() @IsBoolean() isAdmin: boolean = false;
    @Exclude({ toClassOnly: true }) @IsInt() id!: number;
    toJSON() {
      return instanceToPlain(this);
    }
  }
  const { logs, bound } = await serveEcho(t, SignUp);
  const json = { password: 'long enough', role: 'admin', isAdmin: true, id: 1 };
  assert.deepEqual(await bound('POST', { json }), { password: 'long enough', isAdmin: false });
  const { errors } = await bound('POST', { json: { password: 'short' } });
  assert.deepEqual(Object.keys(errors), ['password']);
  assert.match(warningsIn(logs), /SignUp.password.*so it is bound/);
  assert.match(warningsIn(logs), /SignUp.role.*so it is not bound/);
  assert.doesNotMatch(warningsIn(logs), /SignUp.id/);
});

test('@Exclude() gets a warning that names toJSON(), unless the class has one', async (t) => {
  class Leaky {
    @Exclude() password = 'secret';
  }
  class Careful {
    @Exclude() password = 'secret';
    toJSON() {
      return instanceToPlain(this);
    }
  }
  const warnings = warningsIn((await serve(t)).logs);
  assert.match(warnings, new RegExp(`${Leaky.name}.*toJSON`));
  assert.doesNotMatch(warnings, new RegExp(Careful.name));
});
