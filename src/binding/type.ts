import '../packages.cjs'; // for reflect-metadata
import type { Class } from '../model/classes.js';
import type { DeclaredType } from '../model/handlers.js';

type GiveType = () => DeclaredType | undefined;

const types = new Map<object, Map<string, GiveType>>();

/** Gives the type of a form field, or of an array's elements: `@Type(() => Line)`. */
export function Type(type: () => DeclaredType): (prototype: object, field: string) => void {
  return ({ constructor }, field) => {
    const fields = types.get(constructor) ?? new Map<string, GiveType>();
    types.set(constructor, fields.set(field, type));
  };
}

/** What `@Type` says of a class's own fields. */
export function givenTypesOf(type: object): ReadonlyMap<string, GiveType> {
  return types.get(type) ?? new Map();
}

export function classesWithTypes(): Class[] {
  return [...types.keys()] as Class[];
}
