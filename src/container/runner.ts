import { pathToFileURL } from 'node:url';
import { ownFile } from '../server/own-files.js';

export type Import = (file: string) => Promise<Record<string, unknown>>;

interface Vitest {
  readonly vi: { importActual(file: string): Promise<{ importModule: Import }> };
}

const loadersThatRecordTypes = /@swc-node\/register|\bts-node\b/;

/** The running copy, which the application's own folder may not even be able to name. */
function runningVitest(): Vitest | undefined {
  return Reflect.get(globalThis, '__vitest_index__') as Vitest | undefined;
}

export function isTypeScript(file: string): boolean {
  return /\.[cm]?ts$/.test(file);
}

export function isVitest(): boolean {
  return runningVitest() !== undefined;
}

/** Whether TypeScript is compiled as it is imported, with the types that decorators need. */
export function runsSource(): boolean {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  return isVitest() || loadersThatRecordTypes.test(flags);
}

/** Imports as the application's own code does, so that both get the same classes. */
export async function runnersImport(): Promise<Import> {
  const vitest = runningVitest();
  if (!vitest) return (file) => import(pathToFileURL(file).href);
  const bridge = ownFile('src/container/import-module.ts', 'Scanning under Vitest');
  return (await vitest.vi.importActual(bridge)).importModule;
}
