import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as v from 'valibot';
import { z } from 'zod';
import { serveEcho } from './support.js';

const libraries = {
  zod: {
    sheet: z.object({
      rows: z.array(z.object({ id: z.number().default(7) })),
      tags: z.array(z.string()).max(3).optional(),
    }),
    slow: z
      .array(z.number())
      .max(20_000)
      .refine(async (list) => list[0] === 1, 'Not one.'),
    open: z.object({ title: z.string().max(3), extra: z.unknown() }),
  },
  valibot: {
    sheet: v.object({
      rows: v.array(v.object({ id: v.optional(v.number(), 7) })),
      tags: v.optional(v.pipe(v.array(v.string()), v.maxLength(3))),
    }),
    slow: v.pipeAsync(
      v.array(v.number()),
      v.maxLength(20_000),
      v.checkAsync(async (list) => list[0] === 1, 'Not one.'),
    ),
    open: v.object({ title: v.pipe(v.string(), v.maxLength(3)), extra: v.unknown() }),
  },
};

const many = (value, length = 20_000) => Array(length).fill(value);

for (const [library, schemas] of Object.entries(libraries)) {
  test(`${library} gives a long list whole, or else its first mistake`, async (t) => {
    const { bound } = await serveEcho(t, schemas.sheet);
    const wrongIn = async (json) => Object.keys((await bound('POST', { json })).errors);
    assert.deepEqual(await bound('POST', { json: { rows: many({}) } }), { rows: many({ id: 7 }) });
    assert.deepEqual(await wrongIn({ rows: [{}, ...many(1)] }), ['rows.1']);
    assert.deepEqual(await wrongIn({ rows: [{}, 1, 1] }), ['rows.1', 'rows.2']);
    assert.deepEqual(await bound('POST', { json: { rows: [], tags: many('a') } }), {
      errors: { tags: ['tags must contain no more than 3 elements'] },
    });
  });

  test(`${library} waits for an asynchronous check of a long list`, async (t) => {
    const { bound } = await serveEcho(t, schemas.slow);
    assert.deepEqual(await bound('POST', { json: many(1) }), many(1));
    assert.deepEqual(await bound('POST', { json: many(2) }), { errors: { body: ['Not one.'] } });
    assert.deepEqual(await bound('POST', { json: many(1, 20_001) }), {
      errors: { body: ['body must contain no more than 20000 elements'] },
    });
  });

  test(`${library} gets all of a huge form, less its blank fields`, async (t) => {
    const { bound } = await serveEcho(t, schemas.open);
    const form = { title: 'a\r\nb', 'extra.0.a.b.c.blank': '' };
    for (let row = 0; row < 9000; row++) form[`extra.${row}.a.b.c.d`] = 'x';
    const extra = many({ a: { b: { c: { d: 'x' } } } }, 9000);
    assert.deepEqual(await bound('POST', { form }), { title: 'a\r\nb', extra });
  });
}
