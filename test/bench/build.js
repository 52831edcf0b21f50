import { execFileSync, spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';

export const repository = join(import.meta.dirname, '../..');

export function fail(message) {
  console.error(message);
  process.exit(1);
}

export function requirePrograms(...names) {
  const missing = names.filter((name) => spawnSync(name, ['--version']).error);
  if (missing.length > 0) fail(`This needs Linux, with ${missing.join(' and ')} on the PATH.`);
}

function run(folder, command, ...args) {
  console.error(`${command} ${args.join(' ')}`);
  execFileSync(command, args, { cwd: join(repository, folder), stdio: ['ignore', 2, 2] });
}

/** Installs a folder's packages, unless that was done since its lock file last changed. */
export function install(folder) {
  const changed = (file) => statSync(join(repository, folder, file), { throwIfNoEntry: false });
  const installed = changed('node_modules/.package-lock.json')?.mtimeMs ?? 0;
  if (installed + 1000 < changed('package-lock.json').mtimeMs) {
    run(folder, 'npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund');
  }
}

/** Builds Foyer, and then these projects. */
export function compile(...projects) {
  run('.', 'npm', 'run', 'build');
  for (const project of projects) run('.', 'npx', 'tsc', '-p', project);
}
