import { join } from 'node:path';
import ts from 'typescript';
import { repository } from '../support/folders.js';

/** A program with the settings that users get from `foyer-mvc/tsconfig.json`. */
export function programOf(files, more = {}) {
  const { config } = ts.readConfigFile(join(repository, 'tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, repository);
  const typeRoots = [join(repository, 'node_modules/@types')];
  return ts.createProgram(files, { ...options, typeRoots, noEmit: true, ...more });
}
