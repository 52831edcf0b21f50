import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { MemoryStore } from '#src/sessions/memory-store.js';
import { propertyRuns } from '../support/needs.js';
import { buyer, logIn, set, stage, userOf } from './stage.js';

const mebibytes = (count) => 'x'.repeat(count * 1024 * 1024);
const nameOf = (ctx) => ctx.session.name;

test('a flood of visitors pushes out the least recently used visitors, and no user', async (t) => {
  const { visitor } = await stage(t);
  const [user, active, idle] = [visitor(), visitor(), visitor()];
  await user.run(logIn);
  await active.run(set({ name: 'active' }));
  await idle.run(set({ name: 'idle' }));
  const flood = async (count) => {
    for (let sent = 0; sent < count; sent++) await visitor().run(set({ load: mebibytes(7) }));
  };

  await flood(9);
  await sleep(1100);
  assert.equal(await active.read(nameOf), 'active');
  await flood(1);
  assert.deepEqual([await active.read(nameOf), await idle.read(nameOf)], ['active', undefined]);
  await flood(10);
  assert.equal(await active.read(nameOf), undefined);
  assert.deepEqual(await user.read(userOf), buyer);
});

test('one session cannot grow past 8 MiB', async (t) => {
  const client = (await stage(t)).visitor();
  assert.equal((await client.run(set({ first: mebibytes(7.99) }))).status, 200);
  const refused = await client.run(set({ second: mebibytes(0.02) }));
  assert.equal(refused.status, 413);
  assert.match(refused.json.detail, /8 MiB/);
  assert.deepEqual(await client.read((ctx) => Object.keys(ctx.session)), ['first']);
});

test('however many sessions begin, the newest stay, up to 50,000, and the rest are reported', () => {
  const keepsTheNewest = async (count) => {
    const ended = [];
    const store = new MemoryStore((values) => ended.push(Number(values.get('n'))));
    for (let n = 0; n < count; n++) {
      await store.create(`id${n}`, new Map([['n', String(n)]]), 600_000);
    }
    const kept = count - ended.length;
    assert.ok(kept <= 50_000 && kept >= Math.min(count, 49_500), `kept ${kept}`);
    assert.ok(ended.every((n, index) => n === index));
    assert.equal(await store.load(`id${ended.length - 1}`, 1), undefined);
    assert.ok(await store.load(`id${ended.length}`, 1));
    await store.close();
  };
  const property = fc.asyncProperty(fc.integer({ min: 49_000, max: 70_000 }), keepsTheNewest);
  return fc.assert(property, { ...propertyRuns(4), examples: [[50_000], [50_001]] });
});
