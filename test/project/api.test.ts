import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { folderWith, repository } from '../support/folders.js';
import { programOf } from './compiler.js';
import { exportsOf, undocumentedIn } from './doc-comments.js';
import { declarationFiles, entryNames } from './entry-points.js';
import { readPage, rowsUnder } from './manual.js';

const page = await readPage('docs/api.md');
const program = programOf(Object.values(declarationFiles));

/** The names in the first column, without the `@` of a decorator or the `()` of a function. */
function namesUnder(title) {
  return rowsUnder(page, title)
    .flatMap(([names]) => names.split(', '))
    .map((name) => name.replace(/^@|\(\)$/g, ''));
}

test('docs/api.md lists the entry points of the package', () => {
  assert.deepEqual(namesUnder('Entry points').sort(), entryNames.toSorted());
});

for (const [entry, file] of Object.entries(declarationFiles)) {
  test(`docs/api.md lists each export of ${entry} once, and nothing else`, () => {
    const exported = exportsOf(program, file).map(({ name }) => name);
    assert.deepEqual(namesUnder(entry).sort(), exported.sort());
  });

  test(`the exports of ${entry}, their members and their options have doc comments`, () => {
    assert.deepEqual(undocumentedIn(program, file, join(repository, 'dist')), []);
  });
}

test('a missing doc comment is noticed on an export, an overload, a member and a nested option', () => {
  const folder = folderWith({
    'index.d.ts': `
      export declare const bare: number;
      /** First. */
      export declare function twice(): void;
      export declare function twice(name: string): void;
      /** A client. */
      export interface Client { get(): void }
      interface Cookie { name?: string }
      /** Starts. */
      export declare function start(options?: {
        /** The cookie. */
        cookie?: Partial<Cookie>;
      }): void;
      export {};`,
  });
  const file = join(folder, 'index.d.ts');

  assert.deepEqual(undocumentedIn(programOf([file], { types: [] }), file, folder).sort(), [
    'Client.get',
    'bare',
    'start.cookie.name',
    'twice',
  ]);
});
