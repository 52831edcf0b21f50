import { stepsOf } from '../../binding/nest.js';
import type { ParameterRule } from '../../model/handlers.js';
import type { Field, Form } from '../form.js';

/** Where a name leads in a form. */
export interface Place {
  readonly owner: Form;
  readonly field: Field;
  /** The name ends in an index, and so means one value of the field. */
  readonly isElement: boolean;
  /** The nested objects that hold the field. */
  readonly parents: readonly Field[];
  /** It belongs to a variant, which the user may not choose. */
  readonly isInVariant: boolean;
}

function isIndex(step: string | undefined): boolean {
  return step !== undefined && /^\d*$/.test(step);
}

export function placeOf(
  owner: Form,
  steps: readonly string[],
  parents: readonly Field[] = [],
): Place | undefined {
  const field = owner.fields.find(({ name, isComputed }) => name === steps[0] && !isComputed);
  if (!field) return placeInVariants(owner, steps, parents);
  let { shape } = field;
  let rest = steps.slice(1);
  while (shape.kind === 'array' && isIndex(rest[0])) [shape, rest] = [shape.element, rest.slice(1)];
  if (rest.length === 0) {
    return { owner, field, parents, isElement: shape !== field.shape, isInVariant: false };
  }
  return shape.kind === 'object' ? placeOf(shape.form, rest, [...parents, field]) : undefined;
}

function placeInVariants(
  owner: Form,
  steps: readonly string[],
  parents: readonly Field[],
): Place | undefined {
  if (!owner.variants || owner.variants.property === steps[0]) return undefined;
  for (const variant of owner.variants.forms.values()) {
    const place = variant === owner ? undefined : placeOf(variant, steps, parents);
    if (place) return { ...place, isInVariant: true };
  }
  return undefined;
}

/** `lines.quantity` covers that field in every line, and `tags` each of the tags. */
export function covers({ parameter }: ParameterRule, steps: readonly string[]): boolean {
  const wanted = stepsOf(parameter).filter((step) => step !== '');
  let matched = 0;
  for (const step of steps) {
    if (step === wanted[matched]) matched++;
    else if (!isIndex(step) || isIndex(wanted[matched])) return false;
  }
  return matched === wanted.length;
}
