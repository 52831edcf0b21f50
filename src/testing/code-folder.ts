import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { outlineOf } from '../container/outline.js';
import { isTypeScript, runsSource } from '../container/runner.js';

/**
 * In a test the entry script is the test itself, so `package.json` tells where the code is. A
 * runner that compiles TypeScript gets the source of that, unless the test uses the build.
 */
export function codeFolder(root: string, testFile: string | undefined): string {
  const manifest = resolve(root, 'package.json');
  const { main } = JSON.parse(textOf(manifest).trim() || '{}') as { main?: string };
  const entry = main === undefined ? undefined : resolve(root, main);
  if (entry && isTypeScript(entry)) return dirname(entry);

  const wantsSource = runsSource() && !(entry && usesBuild(testFile, dirname(entry)));
  const found = (wantsSource && sourceFolder(resolve(root), entry)) || (entry && dirname(entry));
  if (found) return found;
  throw new Error(`Give testApp() the option scan or classes, or name a "main" in ${manifest}.`);
}

function usesBuild(testFile: string | undefined, build: string): boolean {
  if (testFile === undefined) return false;
  const imported = outlineOf(textOf(testFile)).imports.filter((name) => name.startsWith('.'));
  const files = [testFile, ...imported.map((name) => resolve(dirname(testFile), name))];
  return files.some((file) => file.startsWith(build + sep));
}

/** `dist/server/main.js` comes from `src/server/main.ts`, `server/main.ts` or `src/main.ts`. */
function sourceFolder(root: string, entry = join(root, 'main.js')): string | undefined {
  const rootDir = /"rootDir"\s*:\s*"([^"]*)"/.exec(textOf(join(root, 'tsconfig.json')))?.[1];
  const parts = relative(root, entry.replace(/(\.([cm]?)js)?$/, '.$2ts')).split(sep);
  const candidates = parts.flatMap((_, start) =>
    [rootDir ?? 'src', 'src', '.'].map((base) => resolve(root, base, ...parts.slice(start))),
  );
  const source = candidates.find((file) => existsSync(file));
  return source && dirname(source);
}

function textOf(file: string): string {
  return existsSync(file) ? readFileSync(file, 'utf8') : '';
}
