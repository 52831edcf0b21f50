import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const repository = fileURLToPath(new URL('../..', import.meta.url));

const folders = [];
process.on('exit', () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** Writes `{ 'relative/path': content }` below a folder. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** A temporary folder with these files, removed when the test process ends. */
export function folderWith(files = {}, parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, 'foyer-test-'));
  folders.push(folder);
  writeFiles(folder, files);
  return folder;
}

/** The same, in a place from which modules can import `foyer-mvc`. */
export function projectWith(files = {}) {
  return folderWith(files, join(repository, 'build'));
}
