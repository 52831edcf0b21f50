import { readFileSync } from 'node:fs';
import { originOfClass } from '../decorators/declarations.js';
import type { Class } from '../model/classes.js';
import type { Problems } from '../model/problems.js';

/** Such as `Notes2`, `_Notes` or `e`. */
const mayBeRenamed = /^[\w$]+\d$|^_[\w$]+$|^[\w$]{1,3}$/;

/** How esbuild declares a class that it has numbered, and one whose name it has shortened. */
const declarations = [
  /\bvar ([\w$]+) = (?:[\w$]+ = )*class (?!\1 )(?<name>[\w$]+) /g,
  /[ ,=](?<name>[\w$]+)(?==class\b)/g,
  /=class (?<name>[\w$]+)[ {]/g,
];

/** Route ids, XML and stored sessions go by the names of classes, which a bundler may change. */
export function warnOfRenaming(classes: readonly Class[], problems: Problems): void {
  const suspects = classes.filter(({ name }) => mayBeRenamed.test(name));
  if (suspects.length === 0) return;
  const names = renamedIn(entryText());
  const renamed = suspects.find(({ name }) => names.has(name));
  if (!renamed) return;
  const message =
    `The bundler has renamed a class to ${renamed.name}. Route ids, XML files and stored ` +
    "sessions need the names as written. Keep them, as with esbuild's --keep-names.";
  problems.add('doubtful-name', originOfClass(renamed), message);
}

function renamedIn(script: string): Set<string | undefined> {
  const matches = declarations.flatMap((declaration) => [...script.matchAll(declaration)]);
  return new Set(matches.map(({ groups }) => groups?.name));
}

function entryText(): string {
  try {
    return readFileSync(process.argv[1] ?? '', 'utf8');
  } catch {
    return '';
  }
}
