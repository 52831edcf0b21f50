import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { optionOrigin } from '../model/origin.js';
import { messageOf, type Problems } from '../model/problems.js';

export interface ModuleFile {
  /** With symbolic links resolved, as Node knows it. */
  readonly file: string;
  readonly modulePath: readonly string[];
}

const extension = /\.[cm]?[jt]s$/;
const skippedFolder = /^(\.|(node_modules|tests?|__tests__|__mocks__)$)/;
const skippedFile = /^\.|(^|\.)(test|spec|d)\.[cm]?[jt]s$/;

/** The JavaScript and TypeScript files below `folders`, leaving out the folders in `skipped`. */
export function listModules(
  folders: readonly string[],
  skipped: readonly string[],
  problems: Problems,
): ModuleFile[] {
  const modules: ModuleFile[] = [];
  const seen = new Set<string>();

  function visit(path: string, names: readonly string[]): void {
    const file = realpathSync.native(path);
    if (seen.has(file) || skipped.includes(path)) return;
    seen.add(file);
    if (statSync(file).isFile()) {
      const modulePath = names.with(-1, (names.at(-1) ?? '').replace(extension, ''));
      modules.push({ file, modulePath });
      return;
    }
    const entries = readdirSync(path, { withFileTypes: true });
    entries.sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const entry of entries) {
      const { name } = entry;
      const child = join(path, name);
      const kind = entry.isSymbolicLink() ? statSync(child, { throwIfNoEntry: false }) : entry;
      const isModule = kind?.isFile() && extension.test(name) && !skippedFile.test(name);
      const isSearched = kind?.isDirectory() && !skippedFolder.test(name);
      if (isModule || isSearched) visit(child, [...names, name]);
    }
  }

  for (const folder of folders) {
    try {
      if (!statSync(folder).isDirectory()) throw new Error('it is a file');
      visit(folder, []);
    } catch (error) {
      const message = `Cannot scan ${folder}: ${messageOf(error)}. Name a folder of compiled modules.`;
      problems.add('scan-failed', optionOrigin('scan'), message);
    }
  }
  return modules;
}
