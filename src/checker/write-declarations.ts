import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, parse, sep } from 'node:path';
import type { Application } from './application.js';
import type { Compiler } from './compiler.js';
import { declarationsAt, declarationsName } from './generating/declarations.js';

/** Leaves a file that is up to date alone, since writing it would wake `tsc --watch`. */
export function writeDeclarations(
  application: Application,
  compiler: Compiler,
  entry: string,
): { path: string; changed: boolean } {
  const path = compiler.declarations ?? join(sourceFolderOf(compiler, entry), declarationsName);
  const { text } = declarationsAt(path, application);
  const changed = !existsSync(path) || readFileSync(path, 'utf8') !== text;
  if (changed) writeFileSync(path, text);
  return { path, changed };
}

/** That of the entry script's source, which `tsconfig.json` is sure to include. */
function sourceFolderOf({ sources }: Compiler, entry: string): string {
  const byDepth = sources.toSorted((a, b) => a.split(sep).length - b.split(sep).length);
  const source = byDepth.find((file) => parse(file).name === parse(entry).name) ?? byDepth[0];
  return dirname(source ?? entry);
}
