import { declareModule } from '../decorators/declarations.js';
import { isClass, type Class, type KnownClass } from '../model/classes.js';
import type { Problems } from '../model/problems.js';
import { listModules, type ModuleFile } from './list-modules.js';
import { ModuleGraph } from './module-graph.js';
import { isTypeScript, runnersImport, runsSource } from './runner.js';
import { importsEntry, reportFailure, reportUnread, warnOfUnexported } from './scan-problems.js';

/** Finds the exported classes below `folders`, leaving out the folders in `skipped`. */
export async function scanClasses(
  folders: readonly string[],
  entryScript: string | undefined,
  problems: Problems,
  skipped: readonly string[] = [],
  mayFindNothing = false,
): Promise<KnownClass[]> {
  const listed = listModules(folders, skipped, problems);
  const readsSource = isTypeScript(entryScript ?? '') || runsSource();
  const importModule = await runnersImport();
  const graph = new ModuleGraph(entryScript);
  const found = new Map<Class, KnownClass>();
  const failures = new Set<unknown>();

  // One after another: what a circular import does depends on the order.
  for (const { file, modulePath } of readable(listed, readsSource)) {
    try {
      const { classNames, mappedNames } = graph.outline(file);
      if (classNames.length === 0 || graph.isEntry(file)) continue;
      if (importsEntry(file, graph, problems)) continue;
      const exported = classesOf(await importModule(file));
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
  if (found.size + failures.size === 0 && !readsSource && !mayFindNothing) {
    reportUnread(listed.map(({ file }) => file).filter(isTypeScript), graph, problems);
  }
  return [...found.values()];
}

/** A source file and its output beside it are one module. */
function readable(modules: readonly ModuleFile[], readsSource: boolean): ModuleFile[] {
  if (!readsSource) return modules.filter(({ file }) => !isTypeScript(file));
  const files = new Set(modules.map(({ file }) => file));
  return modules.filter(({ file }) => isTypeScript(file) || !files.has(file.replace(/js$/, 'ts')));
}

function classesOf(namespace: Record<string, unknown>): [string, Class][] {
  // Node cannot always tell the names in `module.exports`, but gives the whole as the default.
  const whole = 'default' in namespace ? namespace.default : undefined;
  const commonJs = typeof whole === 'object' && whole !== null ? Object.entries(whole) : [];
  return [...Object.entries(namespace), ...commonJs].filter(
    (entry): entry is [string, Class] => entry[0] !== 'module.exports' && isClass(entry[1]),
  );
}

function defaultName(type: Class, modulePath: readonly string[]): string {
  const isAnonymous = /^(default(_\d+)?)?$/.test(type.name);
  return isAnonymous ? (modulePath.at(-1) ?? '') : type.name;
}
