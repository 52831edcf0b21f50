import type { Class } from '../model/classes.js';
import { inMember, type Origin } from '../model/origin.js';

interface Declaration {
  readonly site: Origin;
  /** Stands for the copy of Foyer whose decorator ran. */
  readonly copy?: symbol;
}

const thisCopy = Symbol('foyer-mvc');

/** Shared by all copies of Foyer in a process, so that each can tell that there is another. */
const shared = globalThis as Record<symbol, WeakMap<object, Declaration> | undefined>;
const declarations = (shared[Symbol.for('foyer-mvc.declarations.1')] ??= new WeakMap());

/** Notes where a decorator stood on a class. */
export function declareClass(type: object, site: Origin): void {
  declarations.set(type, { site, copy: thisCopy });
}

/** Notes the module of a class that has no decorator to tell its line. */
export function declareModule(type: Class, file: string): void {
  if (!declarations.has(type)) declarations.set(type, { site: { file } });
}

/** The class by its name, with its file and line as far as they are known. */
export function originOfClass(type: Class): Origin {
  return inMember(declarations.get(type)?.site ?? {}, type.name);
}

export function isDecoratedByOtherCopy(type: Class): boolean {
  return (declarations.get(type)?.copy ?? thisCopy) !== thisCopy;
}
