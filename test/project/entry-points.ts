import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../support/folders.js';

const { exports } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
const entries = Object.entries(exports).map(([path, file]) => [`foyer-mvc${path.slice(1)}`, file]);

/** All that users can import from the package, by name. */
export const entryNames = entries.map(([name]) => name);

/** The built `.d.ts` file of each entry point that is a module. */
export const declarationFiles = Object.fromEntries(
  entries
    .filter(([, file]) => file.endsWith('.js'))
    .map(([name, file]) => [name, join(repository, file.replace(/js$/, 'd.ts'))]),
);
