import { basename, extname } from 'node:path';
import { isDecoratedByOtherCopy, originOfClass } from '../decorators/declarations.js';
import { isClass, methodNamesOf, type Class } from '../model/classes.js';
import { optionOrigin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { isService } from './recipe.js';
import { shown } from './source-places.js';

/** A binding for a second copy of a class would swap nothing, and the real service would run. */
export function checkBoundCopies(
  bound: Iterable<unknown>,
  inUse: ReadonlySet<Class>,
  problems: Problems,
): void {
  const boundClasses = [...bound].filter(isClass);
  for (const type of boundClasses.filter((one) => !inUse.has(one))) {
    const twin = [...inUse].find((one) => areTwins(type, one));
    // Where both are bound, the later binding is the one that was meant to win.
    if (!twin || boundClasses.indexOf(twin) > boundClasses.indexOf(type)) continue;
    const files = new Set([type, twin].flatMap((one) => originOfClass(one).file ?? []));
    const from = files.size > 0 ? ` (from ${[...files].map(shown).join(' and ')})` : '';
    const message =
      `${type.name} was loaded twice${from}. The application uses the other copy, so this ` +
      `binding swaps nothing. Import ${type.name} from the folder that is scanned, or give ` +
      'the option scan the folder from which you import it.';
    problems.add('loaded-twice', optionOrigin('bind'), message);
  }
}

/** Decorators record into their own copy of Foyer, so no route or guard of such a class is seen. */
export function checkFoyerCopies(classes: readonly Class[], problems: Problems): void {
  const foreign = classes.find(isDecoratedByOtherCopy);
  if (!foreign) return;
  const message =
    `foyer-mvc was loaded twice, and ${foreign.name} has the decorators of the other copy, which ` +
    'this one cannot read. Run "npm ls foyer-mvc" and "npm dedupe". With a bundler or a test ' +
    'runner, import the classes yourself and list them in the option classes.';
  problems.add('loaded-twice', originOfClass(foreign), message);
}

/** An old build may differ from its source in all but the names of the class and its file. */
function areTwins(one: Class, other: Class): boolean {
  if (one.name !== other.name || isService(one) !== isService(other)) return false;
  const [file, otherFile] = [one, other].map((type) => originOfClass(type).file);
  const hasSameMethods = methodNamesOf(one).join() === methodNamesOf(other).join();
  if (file === undefined || otherFile === undefined) return hasSameMethods;
  if (file === otherFile) return originOfClass(one).line === originOfClass(other).line;
  const isItsBuild = extname(file) !== extname(otherFile);
  return stemOf(file) === stemOf(otherFile) && (hasSameMethods || isItsBuild);
}

function stemOf(file: string): string {
  return basename(file).replace(/\.[cm]?[jt]s\b.*$/, '');
}
