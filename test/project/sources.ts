import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { repository } from '../support/folders.js';

/** The text of each TypeScript file below a folder, by its path in the repository. */
export function sourcesIn(folder) {
  const paths = readdirSync(join(repository, folder), { recursive: true })
    .filter((path) => /\.c?ts$/.test(path))
    .map((path) => `${folder}/${path.replaceAll(sep, '/')}`);
  return new Map(paths.map((path) => [path, readFileSync(join(repository, path), 'utf8')]));
}

/** Without the template of `foyer new`, which is a user's application. */
export function foyerSources() {
  return new Map([...sourcesIn('src')].filter(([path]) => !path.startsWith('src/cli/template/')));
}
