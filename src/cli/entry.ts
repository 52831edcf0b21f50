import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { interceptStart } from '../startup/inspect.js';
import type { Options } from '../startup/options.js';
import { CommandError, exitCodes, type Invocation } from './command.js';
import { manifestIn } from './packages.js';
import { printFailure } from './terminal.js';

const patienceMs = 30_000;

/** The absolute path of the entry script, which may not have been compiled yet. */
export function entryOf({ entry }: Invocation): string {
  const file = entry ?? manifestIn('.').main;
  if (file === undefined) {
    throw new CommandError(
      'No application is here. Run this in a folder whose package.json names the entry script as ' +
        '"main", or give --entry FILE. "foyer new DIR" creates one.',
    );
  }
  if (/\.[cm]?ts$/.test(file)) {
    throw new CommandError(`${file} is TypeScript. Name the compiled script, as in dist/main.js.`);
  }
  return resolve(file);
}

/** Runs the entry script as far as its call of `bootstrap()` or `createApp()`. */
export async function optionsOf(entry: string): Promise<Options> {
  const script = scriptAt(entry);
  process.setSourceMapsEnabled(true);
  process.argv.splice(1, Infinity, script);

  // A script that ends early must not pass for a check that found nothing.
  function complain(): void {
    printFailure(`${relative('.', entry)} did not call bootstrap(). Name the script with --entry.`);
    process.exitCode = exitCodes.failed;
  }
  // Left to end by itself, Node would add a warning of an unsettled top-level await.
  const giveUp = (): never => process.exit();
  process.once('exit', complain).once('beforeExit', giveUp);
  const timer = setTimeout(giveUp, patienceMs).unref();
  try {
    const started = interceptStart();
    return await Promise.race([started, import(pathToFileURL(script).href).then(() => started)]);
  } finally {
    process.off('exit', complain).off('beforeExit', giveUp);
    clearTimeout(timer);
  }
}

/** As `node` finds it: `dist/main` will do, and links are followed. */
function scriptAt(entry: string): string {
  try {
    return createRequire(import.meta.url).resolve(entry);
  } catch {
    const name = relative('.', entry);
    throw new CommandError(`${name} does not exist. Compile the application first: npx tsc`);
  }
}
