import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { warnOfRenaming } from '../container/bundled-names.js';
import { checkFoyerCopies } from '../container/twins.js';
import { keepApart, settleWrapper } from '../decorators/wrappers.js';
import { nameOf, type Class, type KnownClass } from '../model/classes.js';
import { optionOrigin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { isBundled } from '../packages.cjs';
import type { Options } from './options.js';

/** The classes that were scanned, and then those given by hand. */
export async function findClasses(
  { scan, classes }: Options,
  root: string,
  problems: Problems,
): Promise<KnownClass[]> {
  const entryScript = process.argv[1];
  const byDefault = classes || !entryScript ? [] : [folderOf(entryScript)];
  const folders = [scan ?? byDefault].flat().map((folder) => resolve(root, folder));
  if (isBundled && !classes) {
    const message = 'A bundle has no modules to scan. List your classes in the option classes.';
    problems.add('scan-failed', optionOrigin('scan'), message);
    return [];
  }
  let scanned: KnownClass[] = [];
  if (folders.length > 0) {
    const { scanClasses } = await import('../container/scan.js');
    const skipped = ['public', 'views', 'WEB-INF'].map((folder) => join(root, folder));
    scanned = await scanClasses(folders, entryScript, problems, skipped, Boolean(classes?.length));
  }
  const seen = new Set(scanned.map(({ type }) => type));
  const others = [...new Set(classes)].filter((type) => !seen.has(type));
  const given = others.map((type) => ({ type, name: nameOf(type), modulePath: [] }));
  const found = [...scanned, ...given];
  settleWrappers(found);
  warnOfRenaming(others, problems);
  checkFoyerCopies(
    found.map(({ type }) => type),
    problems,
  );
  return found;
}

function settleWrappers(classes: readonly KnownClass[]): void {
  const types = new Set(classes.map(({ type }) => type));
  for (const type of types) {
    if (types.has(Object.getPrototypeOf(type) as Class)) keepApart(type);
  }
  for (const { type, name } of classes) settleWrapper(type, name);
}

/** `node .` and `node dist/main` name the script in short, and a process manager may link to it. */
function folderOf(entryScript: string): string {
  const script = resolve(entryScript);
  try {
    return dirname(createRequire(script).resolve(script));
  } catch {
    return dirname(script);
  }
}
