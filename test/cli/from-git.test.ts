import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { needs } from '../support/needs.js';
import { assertItWorks, copyOfRepository, createNotes, edit, shell } from './installing.js';

/** npm builds a git dependency more than once. Its linters and type checks would only cost time. */
function lighten(copy) {
  edit(join(copy, 'tsconfig.json'), '"rootDir"', '"noCheck": true, "rootDir"');
  edit(join(copy, 'src/pages/client/tsconfig.json'), '"outDir"', '"noCheck": true, "outDir"');
  const file = join(copy, 'package.json');
  const manifest = JSON.parse(readFileSync(file, 'utf8'));
  for (const name of Object.keys(manifest.devDependencies)) {
    if (name !== 'typescript' && !name.startsWith('@types/')) delete manifest.devDependencies[name];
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

  await assertItWorks(t, await createNotes(t, `git+${pathToFileURL(copy)}`));
});
