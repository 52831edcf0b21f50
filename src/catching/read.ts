// Reads what `@Catch` says on one class, and reports each that is wrong in itself.
import { inspect } from 'node:util';
import { decoratedMembers, ownDecorations } from '../decorators/records.js';
import type { CatchRecord, Decorations } from '../decorators/records.js';
import { InvalidForm } from '../http/errors.js';
import { hasMethod, lineageOf, type Class } from '../model/classes.js';
import { placeOf } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { Catcher } from './catcher.js';

/** With those that it inherits. A subclass's replace its base's for the same error or method. */
export function readCatchers(type: Class, problems: Problems): Catcher[] {
  let catchers: Catcher[] = [];
  for (const link of lineageOf(type).reverse()) {
    const own = declaredBy(link, problems).map((catcher) => ({ ...catcher, type }));
    const inherited = catchers.filter((old) => own.every((one) => !replaces(one, old)));
    catchers = [...inherited, ...own];
  }
  return catchers;
}

function replaces(one: Catcher, inherited: Catcher): boolean {
  return one.method === inherited.method || isRival(one, inherited);
}

function isRival(one: Catcher, other: Catcher): boolean {
  return one.error === other.error && one.isGlobal === other.isGlobal;
}

export function reportRivals(catchers: readonly Catcher[], problems: Problems): void {
  for (const catcher of catchers) {
    const first = catchers.find((other) => isRival(catcher, other));
    if (!first || first === catcher) continue;
    const cure = catcher.isGlobal ? 'Remove one, or its option global.' : 'Remove one.';
    const message = `${catcher.error.name} is caught by ${placeOf(first.origin)} already, and only one method can answer it. ${cure}`;
    problems.add('bad-catch', catcher.origin, message);
  }
}

function declaredBy(type: Class, problems: Problems): Catcher[] {
  for (const member of [undefined, ...decoratedMembers(type)]) {
    for (const { origin } of ownDecorations(type, member)?.catches ?? []) {
      const message = '@Catch belongs on a method that is not static. Move it to one.';
      problems.add('misplaced-decorator', origin, message);
    }
  }

  const methods = decoratedMembers(type.prototype).filter((name) => hasMethod(type, name));
  const catchers = methods.flatMap((method) => {
    const decorations = ownDecorations(type.prototype, method);
    if (!decorations) return [];
    const parameters: unknown[] = Reflect.getMetadata('design:paramtypes', type.prototype, method);
    return decorations.catches.flatMap((record): Catcher[] => {
      const { origin, options } = record;
      const mistake = mistakeIn(record) ?? mistakeOfMethod(decorations, parameters?.[1]);
      if (!mistake) {
        return [{ error: record.type, type, method, isGlobal: !!options?.global, origin }];
      }
      problems.add('bad-catch', origin, mistake);
      return [];
    });
  });
  reportRivals(catchers, problems);
  return catchers;
}

function mistakeIn({ type, options = {} }: CatchRecord): string | undefined {
  if (typeof type !== 'function' || !type.prototype) {
    const cure =
      type === undefined
        ? 'For every error, write @Catch(Error). If you named a class, look for a circular import.'
        : 'Give it the class itself, and write one @Catch for each class.';
    return `@Catch needs the class of an error, and got ${inspect(type, { depth: 0 })}. ${cure}`;
  }
  if (typeof options === 'function') return '@Catch takes one class. Write one @Catch for each.';
  const isOption = ([name, value]: [string, unknown]): boolean =>
    name === 'global' && (value === undefined || typeof value === 'boolean');
  if (typeof options !== 'object' || !options || !Object.entries(options).every(isOption)) {
    return `@Catch cannot take ${inspect(options)}. Its only option is { global: true }.`;
  }
  if (lineageOf(type).includes(InvalidForm)) {
    return `@Catch never sees ${type.name}, which is answered as a failed validation is. Choose that answer with the view or show of @Validate.`;
  }
  return undefined;
}

function mistakeOfMethod(decorations: Decorations, secondType: unknown): string | undefined {
  const { mappings, controls, forms, rules } = decorations;
  if (mappings.length + controls.length + forms.length + rules.length > 0) {
    return 'A method with @Catch cannot be a route, or have controls or @Validate. Move @Catch to a method of its own.';
  }
  if (decorations.arguments.size > 0) {
    return 'A method with @Catch gets (error, ctx). Remove the decorators from its parameters.';
  }
  if (typeof secondType === 'function' && lineageOf(secondType as Class).includes(Error)) {
    return 'A method with @Catch gets (error, ctx). Put the error first.';
  }
  return undefined;
}
