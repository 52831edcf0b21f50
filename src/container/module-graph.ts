import { readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { outlineOf, type ModuleOutline } from './outline.js';

/** The application's own modules and their imports, known by their real paths and never run. */
export class ModuleGraph {
  readonly #entry: string | undefined;
  readonly #outlines = new Map<string, ModuleOutline>();
  readonly #harmless = new Set<string>();

  constructor(entryScript: string | undefined) {
    this.#entry = entryScript === undefined ? undefined : findModule(entryScript);
  }

  outline(file: string): ModuleOutline {
    const outline = this.#outlines.get(file) ?? outlineOf(readFileSync(file, 'utf8'));
    this.#outlines.set(file, outline);
    return outline;
  }

  isEntry(file: string): boolean {
    return file === this.#entry || this.outline(file).startsApplication;
  }

  /** The shortest chain of imports from this file to the entry script, if there is one. */
  chainToEntry(start: string): string[] | undefined {
    const chains = new Map([[start, [start]]]);
    for (const [file, chain] of chains) {
      if (this.isEntry(file)) return chain;
      for (const specifier of this.outline(file).imports) {
        const target = resolveImport(specifier, file);
        if (target === undefined || chains.has(target) || this.#harmless.has(target)) continue;
        chains.set(target, [...chain, target]);
      }
    }
    for (const file of chains.keys()) this.#harmless.add(file);
    return undefined;
  }
}

/** Nothing for a package, or for what cannot be found: importing that will say why. */
function resolveImport(specifier: string, importer: string): string | undefined {
  try {
    if (specifier.startsWith('#')) return createRequire(importer).resolve(specifier);
    if (!/^(\.|\/|file:)/.test(specifier) || specifier.endsWith('.json')) return undefined;
    return findModule(fileURLToPath(new URL(specifier, pathToFileURL(importer))));
  } catch {
    return undefined;
  }
}

/** TypeScript sources are imported as `.js`, and both Node and its loaders add extensions. */
function findModule(path: string): string | undefined {
  const asTypeScript = path.replace(/\.([cm]?)js$/, '.$1ts');
  const file = [path, asTypeScript, `${path}.js`, `${path}.ts`].find((candidate) =>
    statSync(candidate, { throwIfNoEntry: false })?.isFile(),
  );
  return file === undefined ? undefined : realpathSync.native(file);
}
