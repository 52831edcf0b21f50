import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { Inspection } from '#src/cli/inspection.js';
import { folderWith, projectWith, repository } from '../support/folders.js';

export const command = join(repository, 'dist/cli/main.js');

/** Runs a program to its end. */
export function runIn(cwd, program, args, env = {}) {
  // Without this variable, a nested `node --test` reports as it would to a person.
  const options = { cwd, env: { ...process.env, NODE_TEST_CONTEXT: undefined, ...env } };
  return new Promise((resolve) => {
    execFile(program, args, options, (error, stdout, stderr) => {
      resolve({
        code: error ? error.code : 0,
        stdout,
        stderr,
        get json() {
          return JSON.parse(stdout);
        },
      });
    });
  });
}

/** Runs `foyer` with these arguments, given as a list or separated by spaces. */
export function foyer(cwd, args, env) {
  const list = Array.isArray(args) ? args : args.split(' ');
  return runIn(cwd, process.execPath, [command, ...list], env);
}

/** An application in JavaScript, which needs no compiling. */
export function applicationWith(files = {}) {
  return projectWith({
    'package.json': '{ "type": "module", "main": "app/main.js" }',
    'app/main.js': "import { bootstrap } from 'foyer-mvc';\nawait bootstrap();\n",
    ...files,
  });
}

/** What the reports read, for an application whose root holds `files`. */
export function inspect({ files, ...options }) {
  return Inspection.of({ root: folderWith(files), classes: [], ...options });
}

export function lines(...rows) {
  return `${rows.join('\n')}\n`;
}
