import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { folderWith, repository } from '../support/folders.js';
import { assertItWorks, copyOfRepository, shell } from './installing.js';
import { foyer } from './support.js';

/** Takes the tutorial's first step in an empty folder, and gives the application's folder. */
async function createNotes(t, spec) {
  const folder = folderWith();
  const cache = (await shell(folder, 'npm', 'config', 'get', 'cache')).trim();
  t.after(() => forgetPackage(join(cache, '_npx'), spec));
  await shell(folder, 'npx', '--yes', '--package', spec, 'foyer', 'new', 'notes');
  const notes = join(folder, 'notes');
  await shell(notes, 'npm', 'install');
  return notes;
}

/** npx keeps every package that it has run, for good. */
function forgetPackage(npxCache, spec) {
  const [temporaryName] = /foyer-test-\w+/.exec(spec);
  for (const name of existsSync(npxCache) ? readdirSync(npxCache) : []) {
    const manifest = join(npxCache, name, 'package.json');
    if (existsSync(manifest) && readFileSync(manifest, 'utf8').includes(temporaryName)) {
      rmSync(join(npxCache, name), { recursive: true });
    }
  }
}

test('the packed tarball gives a working application', async (t) => {
  const copy = copyOfRepository('dist');
  symlinkSync(join(repository, 'node_modules'), join(copy, 'node_modules'));
  const tarball = (await shell(copy, 'npm', 'pack', '--ignore-scripts')).trim().split('\n').at(-1);

  const notes = await createNotes(t, join(copy, tarball));
  await assertItWorks(t, notes);

  // Only the application's own copy of Foyer knows its decorators.
  const { stdout } = await foyer(notes, 'routes');
  assert.match(stdout, /^POST +\/new +Notes\.add +- +public +src\/notes\.ts:36$/m);
});
