import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { CommandError, type Invocation } from './command.js';
import { manifestIn } from './packages.js';

/** The absolute path of the entry script, which may not have been compiled yet. */
export function entryOf({ entry }: Invocation): string {
  const file = entry ?? manifestIn('.').main;
  if (file !== undefined) return resolve(file);
  throw new CommandError(
    'No application is here. Run this in a folder whose package.json names the entry script as ' +
      '"main", or give --entry FILE. "foyer new DIR" creates one.',
  );
}

/** Files named on the command line are relative to the working directory. */
export function existingFiles(files: readonly string[] = []): string[] {
  const missing = files.find((file) => !existsSync(file));
  if (missing !== undefined) throw new CommandError(`There is no file ${missing}.`);
  return files.map((file) => resolve(file));
}
