import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { CommandError } from './command.js';
import { filesBelow } from './files.js';
import { findPackage } from './packages.js';
import { say } from './terminal.js';

/** Runs the project's own `tsc --watch`, and hands over its errors without its chatter. */
export function watchCompiler(
  onCompiling: () => void,
  onCompiled: (errors: number, lines: string[]) => void,
): ChildProcess {
  const typescript = findPackage('typescript', '.');
  if (typescript === undefined) {
    throw new CommandError('TypeScript is not installed here. Run "npm install".');
  }
  say('Compiling');
  const flags = ['--watch', '--preserveWatchOutput', '--pretty', 'false', '--locale', 'en'];
  const compiler = spawn(process.execPath, [join(typescript, 'bin/tsc'), ...flags], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const lines: string[] = [];
  createInterface(compiler.stdout).on('line', (line) => {
    const errors = / - Found (\d+) errors?\./.exec(line)?.[1];
    if (errors !== undefined) onCompiled(Number(errors), lines.splice(0));
    else if (/ - (Starting compilation|File change detected)/.test(line)) onCompiling();
    else if (line !== '') lines.push(line);
  });
  return compiler;
}

/** `tsc` leaves the output of a deleted source behind, where the scan would still find it. */
export function removeOrphans(folder: string): void {
  for (const map of filesBelow(folder).filter((file) => /\.[cm]?js\.map$/.test(file))) {
    const source = soleSourceOf(map);
    if (source === undefined || existsSync(source)) continue;
    const output = map.replace(/\.map$/, '');
    for (const file of [output, map]) rmSync(file, { force: true });
    say(`Removed ${relative('.', output)}, whose source is gone`);
  }
}

/** Only of a map as `tsc` writes it by default: a copied library's map also lacks its sources. */
function soleSourceOf(map: string): string | undefined {
  const pattern = /^\{"version":3,"file":"[^"]*","sourceRoot":"","sources":\["([^"]+ts)"\]/;
  const source = pattern.exec(readFileSync(map, 'utf8'))?.[1];
  return source === undefined ? undefined : resolve(dirname(map), source);
}
