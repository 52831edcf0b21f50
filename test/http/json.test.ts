import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import etag from '@koa/etag';
import { json } from 'foyer-mvc';
import compress from 'koa-compress';
import { handlerOf } from '../support/handler.js';
import { serve } from '../support/serve.js';

const stacks = [[], [compress({ threshold: 0 }), etag()]];

class Money {
  #cents = 5n;
  toJSON() {
    return { cents: this.#cents };
  }
}

class Page {
  items = [1];
  [Symbol.iterator]() {
    return this.items.values();
  }
}

function serveCases(t, cases, middleware) {
  const Handler = handlerOf((ctx) => cases[Number(ctx.query.index)][0](ctx));
  return serve(t, { classes: [Handler], middleware });
}

test('a bigint is sent as a string, wherever it is', async (t) => {
  const cases = [
    [() => ({ id: 7n }), '{"id":"7"}'],
    [() => [{ ids: [2n ** 64n] }, {}], '[{"ids":["18446744073709551616"]},{}]'],
    [() => 7n, '"7"'],
    [() => json(-7n), '"-7"'],
    [() => new Money(), '{"cents":"5"}'],
    [(ctx) => void (ctx.body = { id: 7n }), '{"id":"7"}'],
    [() => ({ a: {}, page: new Page() }), '{"a":{},"page":{"items":[1]}}'],
    [() => ({ a: {}, b: Object.assign(new Set(), { toJSON: () => [] }) }), '{"a":{},"b":[]}'],
    [() => ({ hidden: new Map(), toJSON: () => ({}) }), '{}'],
  ];
  for (const middleware of stacks) {
    const site = await serveCases(t, cases, middleware);
    for (const [index, [, expected]] of cases.entries()) {
      assert.equal(await (await fetch(`${site.app.url}/?index=${index}`)).text(), expected);
    }
  }
});

test('middleware still sees the bigint, and may change the answer', async (t) => {
  async function addType(ctx, next) {
    await next();
    ctx.body.type = typeof ctx.body.id;
  }
  const site = await serveCases(t, [[() => ({ id: 7n })]], [etag(), addType]);
  assert.deepEqual((await site.get('/?index=0')).json, { id: '7', type: 'bigint' });
});

/** Has the shape of RxJS's. */
class Observable {
  lift() {}
  subscribe() {}
}

test('what JSON would lose is an error that says where it is', async (t) => {
  const circle = { id: 1n };
  circle.self = circle;
  const cases = [
    [() => json(new Map([['a', 1]])), /^JSON has no Map, Set or iterator/],
    [(ctx) => void (ctx.body = new Set([1])), /^JSON has no Map/],
    [() => ({ rows: [{}, { tags: new Set([1]) }] }), /no Map.* at rows\[1\]\.tags\.$/],
    [() => [7n, new Map().keys()], /no Map.* at \[1\]\.$/],
    [() => ({ a: { toJSON: () => ({ b: new Map() }) } }), /no Map.* at a\.b\.$/],
    [() => ({ user: Promise.resolve(1) }), /no Promise\. Await it\. It is at user\.$/],
    [() => ({ file: new Blob(['a']) }), /no stream, Blob or Response.* at file\.$/],
    [() => [new ArrayBuffer(1)], /no stream, Blob or Response.* at \[0\]\.$/],
    [() => ({ a: { b: Readable.from(['a']) } }), /no stream, Blob or Response.* at a\.b\.$/],
    [() => ({ data: json({ a: 1 }) }), /Return that alone\. It is at data\.$/],
    [() => new Observable(), /no Observable.*firstValueFrom/],
    [() => ({ rows: new Observable() }), /no Observable.* at rows\.$/],
    [() => () => 1, /cannot return a function/],
    [() => circle, /circular/],
  ];
  for (const middleware of stacks) {
    const site = await serveCases(t, cases, middleware);
    for (const [index, [, message]] of cases.entries()) {
      assert.equal((await fetch(`${site.app.url}/?index=${index}`)).status, 500, `case ${index}`);
      assert.match(site.logs.at(-1).err.message, message);
    }
  }
});
