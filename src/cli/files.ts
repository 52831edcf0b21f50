import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CommandError } from './command.js';

/** Files named on the command line are relative to the working directory. */
export function existingFiles(files: readonly string[] = []): string[] {
  for (const file of files) {
    if (!existsSync(file)) throw new CommandError(`There is no file "${file}".`);
    if (statSync(file).isDirectory()) throw new CommandError(`${file} is a folder. Name a file.`);
  }
  return files.map((file) => resolve(file));
}

/** Leaves out dot files and `node_modules`. */
export function filesBelow(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        return entry.isDirectory() ? filesBelow(path) : path;
      });
  } catch {
    // A folder need not exist, and may go while it is read.
    return [];
  }
}
