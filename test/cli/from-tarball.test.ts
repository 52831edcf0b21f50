import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { repository } from '../support/folders.js';
import { assertItWorks, copyOfRepository, createNotes, shell } from './installing.js';
import { foyer } from './support.js';

test('the packed tarball gives a working application', async (t) => {
  const copy = copyOfRepository('dist');
  symlinkSync(join(repository, 'node_modules'), join(copy, 'node_modules'));
  const tarball = (await shell(copy, 'npm', 'pack', '--ignore-scripts')).trim().split('\n').at(-1);

  const notes = await createNotes(t, join(copy, tarball));
  await assertItWorks(t, notes);

  // Only the application's own copy of Foyer knows its decorators.
  const { stdout } = await foyer(notes, 'routes');
  assert.match(stdout, /^POST +\/new +Notes\.add +- +src\/notes\.ts:25$/m);
});
