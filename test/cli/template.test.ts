import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { built } from '../checker/clinic.js';
import { edit } from './installing.js';
import { foyer } from './support.js';
import { projectWith, repository } from '../support/folders.js';

function newApplication() {
  const notes = projectWith({ 'package.json': '{ "type": "module", "main": "dist/main.js" }' });
  cpSync(join(repository, 'src/cli/template'), notes, { recursive: true });
  return notes;
}

test('the application of foyer new refuses a forgotten guard and a mistyped role', async () => {
  const notes = newApplication();
  edit(join(notes, 'src/notes.ts'), '@Public()', '');
  edit(join(notes, 'src/notes.ts'), '@Public()', "@Roles('edtor')");
  edit(join(notes, 'src/notes.ts'), 'Public,', 'Public, Roles,');
  const { problems } = (await foyer(await built(notes), 'check --json')).json;
  assert.deepEqual(problems.map(({ code }) => code).sort(), ['unguarded-route', 'unknown-role']);
});

test('the application of foyer new passes a strict check, which reads each view', async () => {
  const notes = await built(newApplication());
  const right = await foyer(notes, 'check --strict');
  assert.equal(right.code, 0, right.stdout + right.stderr);

  edit(join(notes, 'views/layout.eta'), '<h1><%= it.title', '<h1><%= it.titel');
  edit(join(notes, 'views/notes/list.eta'), 'of it.notes', 'of it.note');
  edit(join(notes, 'views/notes/new.eta'), "field('text'", "field('txt'");
  const { problems } = (await foyer(notes, 'check --json')).json;
  assert.deepEqual(problems.map(({ place }) => place.split(':')[0]).sort(), [
    'views/layout.eta',
    'views/notes/list.eta',
    'views/notes/new.eta',
  ]);
});
