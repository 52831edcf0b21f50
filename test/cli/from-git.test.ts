import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { needs } from '../support/needs.js';
import { assertItWorks, copyOfRepository, createNotes, shell } from './installing.js';

test('a git URL gives a working application', needs('git'), async (t) => {
  const copy = copyOfRepository();
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  await shell(copy, 'git', 'init');
  await shell(copy, 'git', 'add', '.');
  await shell(copy, 'git', ...author, 'commit', '--no-gpg-sign', '--no-verify', '-m', 'Add Foyer');

  await assertItWorks(t, await createNotes(t, `git+${pathToFileURL(copy)}`));
});
