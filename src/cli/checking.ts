import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Compiler } from '../checker/compiler.js';
import { declarationsName } from '../checker/generating/declarations.js';
import type { Problem, Problems } from '../model/problems.js';
import { findModelComment } from '../views/model-comment.js';
import { filesBelow } from './files.js';
import { findPackage } from './packages.js';

/** After one of these, routes are missing or malformed, and every link to them would seem wrong. */
const crippling = [
  'scan-failed',
  'imports-entry',
  'circular-import',
  'bad-path',
  'unreadable-file',
  'bad-encoding',
  'bad-xml',
  'unknown-dialect',
];

export function cripplingIn({ errors }: Problems): Problem[] {
  return errors.filter(({ code }) => crippling.includes(code));
}

/** Whether a view below the working directory has `@model`, or `foyer types` has run there. */
export function asksForTypes(): boolean {
  return filesBelow('.').some((file) =>
    file.endsWith('.eta') ? hasModel(file) : basename(file) === declarationsName,
  );
}

function hasModel(file: string): boolean {
  try {
    return findModelComment(readFileSync(file, 'utf8')) !== undefined;
  } catch {
    // An editor may replace a file while it is read.
    return false;
  }
}

/** The working directory's TypeScript, or the reason that there is none. */
export function projectCompiler(): Promise<Compiler | string> {
  return Compiler.of(process.cwd(), findPackage('typescript', '.'));
}
