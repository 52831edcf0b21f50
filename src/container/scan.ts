import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { declareModule } from '../decorators/declarations.js';
import { lineageOf, type Class, type KnownClass } from '../model/classes.js';
import { optionOrigin } from '../model/origin.js';
import { messageOf, type Problems } from '../model/problems.js';
import { cycleCure } from './check.js';
import { ModuleGraph } from './module-graph.js';
import { isClass } from './recipe.js';
import { shown } from './source-places.js';

interface ModuleFile {
  /** With symbolic links resolved, as Node knows it. */
  readonly file: string;
  readonly modulePath: readonly string[];
}

const skippedFolder = /^(\.|(node_modules|tests?|__tests__|__mocks__)$)/;
const skippedFile = /^\.|(^|\.)(test|spec|d)\.[cm]?[jt]s$/;

/** Finds the exported classes below `folders`, leaving out the folders in `skipped`. */
export async function scanClasses(
  folders: readonly string[],
  entryScript: string | undefined,
  problems: Problems,
  skipped: readonly string[] = [],
): Promise<KnownClass[]> {
  const extension = /\.[cm]?ts$/.test(entryScript ?? '') ? /\.[cm]?[jt]s$/ : /\.[cm]?js$/;
  const graph = new ModuleGraph(entryScript);
  const found = new Map<Class, KnownClass>();
  const failures = new Set<unknown>();

  // One after another: what a circular import does depends on the order.
  for (const { file, modulePath } of listModules(folders, skipped, extension, problems)) {
    try {
      const { classNames, mappedNames } = graph.outline(file);
      if (classNames.length === 0 || graph.isEntry(file)) continue;
      if (importsEntry(file, graph, problems)) continue;
      const exported = classesOf(await import(pathToFileURL(file).href));
      warnOfUnexported(file, mappedNames, exported, problems);
      for (const [exportName, type] of exported) {
        const name = exportName === 'default' ? defaultName(type, modulePath) : exportName;
        const isItsHome = name === type.name && classNames.includes(name);
        if (isItsHome || !found.has(type)) found.set(type, { type, name, modulePath });
        if (isItsHome) declareModule(type, file);
      }
    } catch (error) {
      // Every module that imports a broken one fails with the same error.
      if (!failures.has(error)) reportFailure(file, error, problems);
      failures.add(error);
    }
  }
  return [...found.values()];
}

function listModules(
  folders: readonly string[],
  skipped: readonly string[],
  extension: RegExp,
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

function importsEntry(file: string, graph: ModuleGraph, problems: Problems): boolean {
  const chain = graph.chainToEntry(file)?.map(shown);
  if (!chain) return false;
  problems.add(
    'imports-entry',
    { file: shown(file) },
    `This module imports the entry script (${chain.join(' → ')}), which is waiting for the ` +
      'scan, so neither would ever finish. Move what they share into a module of its own.',
  );
  return true;
}

function warnOfUnexported(
  file: string,
  mappedNames: readonly string[],
  exported: readonly [string, Class][],
  problems: Problems,
): void {
  const inUse = exported.flatMap(([, type]) => lineageOf(type)).map(({ name }) => name);
  for (const name of mappedNames.filter((mapped) => !inUse.includes(mapped))) {
    const message = `${name} is not exported, so the scan cannot use it. Write "export class ${name}".`;
    problems.add('no-effect', { file: shown(file) }, message);
  }
}

function classesOf(namespace: Record<string, unknown>): [string, Class][] {
  // Node cannot always tell the names in `module.exports`, but gives the whole as the default.
  const { default: whole } = namespace;
  const commonJs = typeof whole === 'object' && whole !== null ? Object.entries(whole) : [];
  return [...Object.entries(namespace), ...commonJs].filter(
    (entry): entry is [string, Class] => entry[0] !== 'module.exports' && isClass(entry[1]),
  );
}

function defaultName(type: Class, modulePath: readonly string[]): string {
  const isAnonymous = /^(default(_\d+)?)?$/.test(type.name);
  return isAnonymous ? (modulePath.at(-1) ?? '') : type.name;
}

function reportFailure(file: string, error: unknown, problems: Problems): void {
  const origin = { file: shown(file) };
  const cause = messageOf(error).replace(/\.$/, '');
  if (/before initialization|Class extends value undefined/.test(cause)) {
    problems.add(
      'circular-import',
      origin,
      `${cause}${thrownAt(error)}, which happens when modules import each other, or when a ` +
        `class is used above its definition. Define it first, in a module of its own. ${cycleCure}`,
    );
  } else {
    problems.add(
      'scan-failed',
      origin,
      `Importing this module failed: ${cause}${thrownAt(error)}. ` +
        'Fix it, or keep it out of the folders in the option scan.',
    );
  }
}

function thrownAt(error: unknown): string {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const frame = /^ +at (?:.*\()?(?:file:\/\/)?(\/.*:\d+):\d+\)?$/m.exec(stack)?.[1];
  return frame === undefined ? '' : ` (at ${shown(frame)})`;
}
