import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { repository } from './folders.js';

export const shared = join(repository, '..', 'shared');

export function findProgram(name) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find((file) => existsSync(file));
}

/** Test options that skip where a program is missing. In CI nothing is skipped, so it fails. */
export function needs(...programs) {
  const missing = programs.filter((name) => !findProgram(name));
  if (missing.length === 0 || process.env.CI === 'true') return {};
  return { skip: `needs ${missing.join(' and ')} on the PATH` };
}

/** Test options that skip where the Servlet reference data is absent. */
export function needsServletData() {
  const present = existsSync(join(shared, 'servlet'));
  return present ? {} : { skip: 'needs the Servlet reference data beside the repository' };
}

/** Options for fast-check: seeded and quick, or longer with PROPERTY_RUNS set to a factor. */
export function propertyRuns(numRuns = 200) {
  return {
    seed: Number(process.env.PROPERTY_SEED ?? 1),
    numRuns: numRuns * Number(process.env.PROPERTY_RUNS ?? 1),
  };
}
