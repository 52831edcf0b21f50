import assert from 'node:assert/strict';
import { renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { serve } from '../support/serve.js';

/** Long enough for a file to be kept in memory. */
const settleMs = 150;

test('a file that was served before is seen to change, whatever its size and date', async (t) => {
  const site = await serve(t, { files: { 'public/a.txt': '', 'other.txt': 'six' } });
  const file = join(site.root, 'public/a.txt');
  const write = (path, text) => {
    writeFileSync(path, text);
    utimesSync(path, 1, 1);
  };
  const changes = {
    one: () => write(file, 'one'),
    two: () => write(file, 'two'),
    new: () => {
      write(`${file}.new`, 'new');
      renameSync(`${file}.new`, file);
    },
    six: () => {
      rmSync(file);
      symlinkSync('../other.txt', file);
    },
    ten: () => write(join(site.root, 'other.txt'), 'ten'),
  };
  for (const [expected, change] of Object.entries(changes)) {
    await sleep(settleMs);
    const { etag } = (await site.get('/a.txt')).headers;
    change();
    assert.equal((await site.get('/a.txt', { headers: { 'if-none-match': etag } })).text, expected);
  }
  rmSync(file);
  assert.equal((await site.get('/a.txt')).status, 404);
});

test('writes in quick succession are each seen', async (t) => {
  const site = await serve(t, { files: { 'public/a.txt': '' } });
  for (let version = 100; version < 200; version++) {
    writeFileSync(join(site.root, 'public/a.txt'), String(version));
    assert.equal((await site.get('/a.txt')).text, String(version));
  }
});

test('memory holds the files that were used last, and no more', async (t) => {
  let body;
  async function watch(ctx, next) {
    await next();
    body = ctx.body.bytes;
  }
  const names = Array.from({ length: 70 }, (_, index) => `/${index}.bin`);
  const content = Buffer.alloc(500_000);
  const files = Object.fromEntries(names.map((name) => [`public${name}`, content]));
  const site = await serve(t, { files, middleware: [watch] });
  const bodyOf = (name) => site.send('HEAD', name).then(() => body);
  await sleep(settleMs);

  const [popular, forgotten] = [await bodyOf(names[0]), await bodyOf(names[1])];
  for (const name of names.slice(2)) {
    await bodyOf(name);
    assert.ok((await bodyOf(names[0])) === popular);
  }
  assert.ok((await bodyOf(names[1])) !== forgotten);
});
