import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { folderWith } from '../support/folders.js';
import { needs } from '../support/needs.js';
import { assertItWorks, copyOfRepository, edit, shell } from './installing.js';
import { command } from './support.js';

/** npm builds a git dependency more than once. Its linters and type checks would only cost time. */
function lighten(copy) {
  for (const name of ['tsconfig.json', 'tsconfig.browser.json']) {
    edit(join(copy, name), '"rootDir"', '"noCheck": true, "rootDir"');
  }
  const file = join(copy, 'package.json');
  const manifest = JSON.parse(readFileSync(file, 'utf8'));
  for (const name of Object.keys(manifest.devDependencies)) {
    if (!/^(typescript$|@rollup\/|@types\/)/.test(name)) delete manifest.devDependencies[name];
  }
  writeFileSync(file, JSON.stringify(manifest));
}

test('a git URL gives a working application', needs('git'), async (t) => {
  const copy = copyOfRepository();
  lighten(copy);
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  await shell(copy, 'git', 'init');
  await shell(copy, 'git', 'add', '.');
  await shell(copy, 'git', ...author, 'commit', '--no-gpg-sign', '--no-verify', '-m', 'Add Foyer');

  const folder = folderWith();
  const from = ['--from', `git+${pathToFileURL(copy)}`];
  await shell(folder, process.execPath, command, 'new', 'notes', ...from);
  const notes = join(folder, 'notes');
  await shell(notes, 'npm', 'install');
  await assertItWorks(t, notes);

  // The Foyer that came from git creates the same application.
  await shell(folder, join(notes, 'node_modules/.bin/foyer'), 'new', 'again', ...from);
  const filesOf = (name) =>
    readdirSync(join(folder, name, 'src')).filter((file) => file !== 'foyer-types.d.ts');
  assert.deepEqual(filesOf('again'), filesOf('notes'));
});
