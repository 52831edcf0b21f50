import { fileURLToPath } from 'node:url';
import { folderWith } from '../support/folders.js';
import { startApplication } from '../support/process.js';

export const childScript = fileURLToPath(new URL('child.js', import.meta.url));

/** Runs `child.ts` in a folder of its own, which holds `files`. */
export async function startChild(t, { files, env, ...options } = {}) {
  const root = folderWith(files);
  const all = { OPTIONS: JSON.stringify(options), ...env };
  const child = await startApplication(t, childScript, { cwd: root, env: all });
  await child.waitFor(/^Started\./m);
  return Object.assign(child, { root });
}
