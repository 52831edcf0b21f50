import { readFileSync } from 'node:fs';
import { originOfClass } from '../decorators/declarations.js';
import type { Class } from '../model/classes.js';
import type { Problems } from '../model/problems.js';

/** Such as `Notes2`, `_Notes` or `e`. */
const mayBeRenamed = /^[\w$]+\d$|^_[\w$]+$|^[\w$]{1,3}$/;

/** Route ids, XML and stored sessions go by the names of classes, which a bundler may change. */
export function warnOfRenaming(classes: readonly Class[], problems: Problems): void {
  const suspects = classes.filter(({ name }) => mayBeRenamed.test(name));
  if (suspects.length === 0) return;
  const script = entryText();
  const renamed = suspects.find(({ name }) => {
    const pattern = name.replaceAll('$', '\\$');
    const numbered = `\\bvar (?!${pattern} )([\\w$]+ = )+class ${pattern} `;
    const minified = `[ ,=]${pattern}=class\\b|=class ${pattern}[ {]`;
    return new RegExp(`${numbered}|${minified}`).test(script);
  });
  if (!renamed) return;
  const message =
    `The bundler has renamed a class to ${renamed.name}. Route ids, XML files and stored ` +
    "sessions need the names as written. Keep them, as with esbuild's --keep-names.";
  problems.add('doubtful-name', originOfClass(renamed), message);
}

function entryText(): string {
  try {
    return readFileSync(process.argv[1] ?? '', 'utf8');
  } catch {
    return '';
  }
}
