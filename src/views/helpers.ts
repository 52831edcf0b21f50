import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Model } from '../model/model.js';
import { messageOf, type Problems } from '../model/problems.js';

/** The exports of each tag library's module, under the name that views use. */
export async function loadViewHelpers(
  model: Model,
  root: string,
  problems: Problems,
): Promise<Record<string, object>> {
  const helpers: Record<string, object> = {};
  for (const [name, { value: path, origin }] of model.viewHelpers) {
    try {
      helpers[name] = await import(pathToFileURL(join(root, path)).href);
    } catch (error) {
      const message = `The tag library ${path} does not load: ${messageOf(error)}. Name a JavaScript module below the root.`;
      problems.add('unreadable-file', origin, message);
    }
  }
  return helpers;
}
