import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { messageOf } from '../model/problems.js';
import { CommandError } from './command.js';

/** The fields of a `package.json` that the commands read. */
export interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly description?: string;
  readonly main?: string;
  readonly bin?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
}

/** An installation of Foyer. */
interface Copy {
  readonly folder: string;
  readonly manifest: Manifest;
  readonly command: string;
}

export const ownCopy = copyAt(fileURLToPath(new URL('../..', import.meta.url)));

/** Empty where the folder has none. */
export function manifestIn(folder: string): Manifest {
  const file = join(folder, 'package.json');
  if (!existsSync(file)) return {};
  try {
    return createRequire(import.meta.url)(resolve(file)) as Manifest;
  } catch (error) {
    throw new CommandError(`Correct the JSON in ${messageOf(error)}`);
  }
}

/** The folder of a package, as a module in the folder `from` would find it. */
export function findPackage(name: string, from: string): string | undefined {
  try {
    return dirname(createRequire(resolve(from, 'index.js')).resolve(`${name}/package.json`));
  } catch {
    return undefined;
  }
}

/** The copy that the application named by these arguments imports. */
export function projectCopy(args: string[]): Copy | undefined {
  const options = { entry: { type: 'string' } } as const;
  const { entry } = parseArgs({ args, options, strict: false }).values;
  const folder = findPackage('foyer-mvc', typeof entry === 'string' ? dirname(entry) : '.');
  return folder === undefined ? undefined : copyAt(folder);
}

function copyAt(path: string): Copy {
  const folder = realpathSync(path);
  const manifest = manifestIn(folder);
  return { folder, manifest, command: join(folder, manifest.bin?.foyer ?? '') };
}
