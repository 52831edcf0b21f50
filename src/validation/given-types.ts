import { givenTypesOf } from '../binding/type.js';
import { lineageOf, type Class } from '../model/classes.js';
import type { DeclaredType } from '../model/handlers.js';
import { copiedInto } from './mapped-types.js';
import type { TransformerDecorators, TypeRecord } from './transformer.js';

/** What a field's `@Type` says, be it Foyer's or class-transformer's. */
export interface GivenType {
  readonly type: DeclaredType | undefined;
  /** Set for class-transformer's. */
  readonly foreign?: NonNullable<TypeRecord['options']>;
  /** Its function looks at the request's data, so start-up cannot know the type. */
  readonly isDynamic?: boolean;
}

function foreignType({ typeFunction, options: foreign = {} }: TypeRecord): GivenType {
  if (!typeFunction) return { type: Object, foreign };
  let isDynamic = false;
  const help = new Proxy({}, { get: () => void (isDynamic = true) });
  try {
    const type = typeFunction(help);
    return { type: isDynamic ? undefined : type, foreign, isDynamic };
  } catch {
    return { type: undefined, foreign, isDynamic };
  }
}

export function givenTypes(
  owner: Class,
  decorators: TransformerDecorators,
): Map<string, GivenType> {
  const types = new Map<string, GivenType>();
  for (const [name, record] of decorators.typesOf(owner)) types.set(name, foreignType(record));
  const { originals, fields } = copiedInto(owner);
  for (const [name, giveType] of originals.flatMap((original) => [...givenTypesOf(original)])) {
    if (fields.has(name)) types.set(name, { type: giveType() });
  }
  for (const link of lineageOf(owner).reverse()) {
    for (const [name, giveType] of givenTypesOf(link)) types.set(name, { type: giveType() });
  }
  return types;
}
