import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isBundled } from '../packages.cjs';
import { startupError } from './startup-error.js';

/** A file of Foyer's package that is read and not imported, and that no bundle contains. */
export function ownFile(path: string, feature: string): string {
  if (!isBundled) return fileURLToPath(new URL(`../../${path}`, import.meta.url));
  try {
    const require = createRequire(resolve(process.argv[1] ?? 'index.js'));
    return join(dirname(require.resolve('foyer-mvc/package.json')), path);
  } catch {
    const message =
      `${feature} needs files of the package, which a bundle does not contain. ` +
      'Install foyer-mvc beside the bundle: npm install --omit=dev';
    throw startupError('unreadable-file', `foyer-mvc/${path}`, message);
  }
}
