import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Allow, getMetadataStorage, IsArray, IsOptional, Min } from 'class-validator';
import { Type, Upload } from 'foyer-mvc';
import { serveEcho, warningsIn } from './support.js';

class Line {
  @Min(1) quantity!: number;
}

class Order {
  @IsArray() @Type(() => Line) lines!: Line[];
  @IsOptional() @Type(() => Upload) picture?: Upload;
  @Allow() @Type(() => Number) days!: number[];
}

/** As the mapped types of NestJS do it: each rule is a shallow copy with another target. */
function without(original, ...omitted) {
  class Mapped {}
  const storage = getMetadataStorage();
  for (const rule of storage.getTargetValidationMetadatas(original, '', false, false)) {
    if (omitted.includes(rule.propertyName)) continue;
    const type = Reflect.getMetadata('design:type', original.prototype, rule.propertyName);
    Reflect.defineMetadata('design:type', type, Mapped.prototype, rule.propertyName);
    storage.addValidationMetadata({ ...rule, target: Mapped });
  }
  return Mapped;
}

test('a mapped type keeps the @Type of each field that it copies', async (t) => {
  for (const base of [without(Order), without(without(Order))]) {
    const { bound, logs } = await serveEcho(t, class extends base {});
    const json = { lines: [{ quantity: '2', isAdmin: true }], days: ['3'] };
    assert.deepEqual(await bound('POST', { json }), { lines: [{ quantity: 2 }], days: [3] });
    const faked = { lines: [{ quantity: -1 }], picture: { path: '/etc/hostname' } };
    const { errors } = await bound('POST', { json: faked });
    assert.deepEqual(Object.keys(errors).sort(), ['lines.0.quantity', 'picture']);
    assert.equal(warningsIn(logs), '');
  }
});

test('a field that it omits is not bound', async (t) => {
  const { bound } = await serveEcho(t, without(Order, 'lines', 'picture'));
  const json = { lines: [{ quantity: 2 }], days: ['3'] };
  assert.deepEqual(await bound('POST', { json }), { days: [3] });
});

test('a field that it could not see gets a warning', async (t) => {
  class Parcel {
    @Min(1) weight!: number;
    @Type(() => Line) line!: Line;
  }
  const { logs } = await serveEcho(t, without(Parcel));
  assert.match(JSON.stringify(warningsIn(logs)), /Add @Allow\(\) to Parcel.line/);
});
