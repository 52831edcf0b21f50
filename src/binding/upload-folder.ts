import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Origin } from '../model/origin.js';
import { messageOf, type Problems } from '../model/problems.js';

/** A missing folder is made by the first upload, so its nearest ancestor has to allow that. */
export function checkUploadFolder(folder: string, origin: Origin, problems: Problems): void {
  let existing = resolve(folder);
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  try {
    if (!statSync(existing).isDirectory()) throw new Error(`${existing} is not a folder`);
    accessSync(existing, constants.W_OK | constants.X_OK);
  } catch (error) {
    problems.add('upload-folder-unwritable', origin, unwritableFolder(folder, error));
  }
}

export function unwritableFolder(folder: string, cause: unknown): string {
  return (
    `Uploads cannot be written to ${folder} (${messageOf(cause)}). ` +
    'Let this process write there, or name another folder in TMPDIR or in the XML file.'
  );
}
