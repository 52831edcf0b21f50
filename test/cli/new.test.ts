import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { folderWith } from '../support/folders.js';
import { foyer } from './support.js';

const manifestIn = (...path) => JSON.parse(readFileSync(join(...path, 'package.json'), 'utf8'));

test('the application carries the Foyer that made it', async () => {
  const folder = folderWith();
  const { code, stdout } = await foyer(folder, ['new', "Ann's Notes"]);
  assert.equal(code, 0);
  assert.ok(stdout.includes("  cd 'Ann'\\''s Notes'\n  npm install\n  npm run dev\n"), stdout);

  const { name, dependencies } = manifestIn(folder, "Ann's Notes");
  assert.equal(name, 'ann-s-notes');
  const tarball = dependencies['foyer-mvc'].replace(/^file:/, '');
  for (const file of [tarball, '.gitignore', 'foyer.xml', 'src/notes.test.ts']) {
    assert.ok(existsSync(join(folder, "Ann's Notes", file)), file);
  }
});

test('--from names another source, and a path is taken from where it was typed', async () => {
  const folder = folderWith({ 'foyer.tgz': '', 'a/.git/HEAD': '' });
  await foyer(folder, 'new a --from foyer.tgz');
  await foyer(folder, 'new b --from git+file:///srv/foyer');
  assert.equal(manifestIn(folder, 'a').dependencies['foyer-mvc'], `file:${folder}/foyer.tgz`);
  assert.equal(manifestIn(folder, 'b').dependencies['foyer-mvc'], 'git+file:///srv/foyer');
  assert.ok(!existsSync(join(folder, 'b/vendor')));
});

test('nothing is overwritten', async () => {
  const folder = folderWith({ 'notes/mine.txt': 'mine', file: '' });
  for (const name of ['notes', 'file', '']) {
    const { code, stderr } = await foyer(folder, ['new', name]);
    assert.equal(stderr, `foyer: "${name}" is not an empty folder. Name a new one.\n`);
    assert.equal(code, 2);
  }
  assert.deepEqual(readdirSync(join(folder, 'notes')), ['mine.txt']);
});

test('without npm it says so, and leaves nothing behind', async () => {
  const folder = folderWith();
  const { code, stderr } = await foyer(folder, 'new notes', { PATH: folder });
  assert.match(stderr, /"npm pack" failed, so give --from SPEC instead/);
  assert.equal(code, 2);
  assert.deepEqual(readdirSync(folder), []);
});
