import { scalarKindOf, type ScalarKind } from '../../binding/scalars.js';
import { givenTypesOf } from '../../binding/type.js';
import { lineageOf, type Class } from '../../model/classes.js';
import type { DeclaredType } from '../../model/handlers.js';

export interface FieldType {
  /** Of the value, or of each element. Nothing where the bean does not tell. */
  readonly kind: ScalarKind | undefined;
  readonly isArray: boolean;
}

/** Remembered, since a blank element takes away the value that told the type. */
const knownTypes = new WeakMap<object, Map<string, FieldType>>();

/** As declared, where a decorator has had that recorded, or else as the field's value shows. */
export function fieldTypeOf(owner: object, field: string): FieldType {
  const types = knownTypes.get(owner) ?? new Map<string, FieldType>();
  const type = types.get(field) ?? findType(owner, field);
  knownTypes.set(owner, types.set(field, type));
  return type;
}

function findType(owner: object, field: string): FieldType {
  const value: unknown = Reflect.get(owner, field);
  const declared = Reflect.getMetadata('design:type', owner, field) as DeclaredType | undefined;
  const given = lineageOf(owner.constructor as Class).map((type) => givenTypesOf(type).get(field));
  const sample: unknown = Array.isArray(value) ? value[0] : value;
  const candidates = [...given.map((give) => give?.()), declared, sample?.constructor];
  return {
    kind: candidates.map((type) => type && scalarKindOf(type)).find(Boolean),
    isArray: declared === Array || Array.isArray(value),
  };
}
