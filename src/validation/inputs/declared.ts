import { scalarKindOf, scalars } from '../../binding/scalars.js';
import type { Argument } from '../../model/handlers.js';
import type { Input } from '../../model/inputs.js';
import { innermost, type Field, type Rule, type Shape } from '../form.js';
import type { Source } from '../source.js';
import { meaningOf } from '../text-fields.js';
import { choicesOf, limitsOfRule, type InputBounds } from './bounds.js';
import type { Place } from './places.js';
import type { RefusesEmpty } from './empty-values.js';

/** What the handler declares of a field, before named validators add to it. */
export interface DeclaredInput extends Pick<
  Input,
  'isList' | 'required' | 'defaultValue' | 'needsEmptyValue' | 'needsBlank' | 'isInRow'
> {
  readonly shape: Shape['kind'];
  readonly limits: readonly InputBounds[];
  /** A limit is a function, to be asked each time. */
  readonly isLive?: boolean;
}

const undeclared: DeclaredInput = { shape: 'unknown', isList: false, required: false, limits: [] };

export function declaredByArgument(args: readonly Argument[], name: string): DeclaredInput {
  for (const argument of args) {
    if (!('name' in argument) || argument.name !== name) continue;
    const { isArray: isList } = argument;
    if (argument.kind === 'upload') return { ...undeclared, shape: 'upload', isList };
    if (argument.kind !== 'query') continue;
    const limits = [{ choices: choicesOf(argument.choices) }];
    return { ...undeclared, shape: scalarKindOf(argument.type) ?? 'unknown', isList, limits };
  }
  return undeclared;
}

export function declaredByField(
  place: Place,
  source: Source,
  refuses: RefusesEmpty,
): DeclaredInput {
  const { owner, field, isElement, parents } = place;
  const isArray = field.shape.kind === 'array';
  const rules = field.rules.filter((rule) => rule.each || !isArray);
  const isAlwaysChecked = !place.isInVariant && ![...parents, field].some(isConditional);
  const hasDefault = field.defaultValue !== undefined && !isElement && !owner.isPartial;
  // Any value at all would call an optional nested object into being.
  const standsAlone = !isElement && parents.every(({ conditions }) => conditions.length === 0);
  const needsEmptyValue =
    (standsAlone && losesEmptiness(place, source, hasDefault)) || wouldVanish(place, source);

  const sent = field.shape.kind === 'boolean' && needsEmptyValue ? false : '';
  const meant = sent === '' ? meaningOfEmpty(place, source) : sent;
  const empty = meant === undefined && hasDefault ? field.defaultValue : meant;
  const isExempt = isNothing(empty) && (field.isOptional || (owner.isPartial && empty !== null));
  const isRefused = refuses(field, empty) || field.shape.kind === 'upload';
  return {
    shape: innermost(field.shape).kind,
    isList: isArray && !isElement,
    limits: rules.map((rule) => limitsFor(field, rule, isAlwaysChecked)),
    required: standsAlone && isAlwaysChecked && !isExempt && isRefused,
    // A new instance, since a default such as `new Date()` changes.
    defaultValue: hasDefault
      ? () => Reflect.get(new owner.type(), field.name) ?? field.defaultValue
      : undefined,
    needsEmptyValue,
    needsBlank: field.isOptional && meaningOfEmpty(place, source) === false && !hasDefault,
    isInRow: source.isWholeForm && parents.at(-1)?.shape.kind === 'array',
    isLive: rules.some(({ constraints }) => constraints?.some((it) => typeof it === 'function')),
  };
}

function isNothing(value: unknown): boolean {
  return value === undefined || value === null;
}

/** It has `@ValidateIf()`, so that its rules may not be run at all. */
function isConditional({ conditions, isOptional }: Field): boolean {
  return conditions.length > (isOptional ? 1 : 0);
}

/** What the server makes of a control that was left alone. An unticked box sends nothing. */
function meaningOfEmpty({ owner, field }: Place, source: Source): unknown {
  return meaningOf(field, field.shape.kind === 'boolean' ? undefined : '', source, owner.isPartial);
}

/** Whether "no" or "none" would be taken for "as before". A search leaves such a field out. */
function losesEmptiness({ owner, field }: Place, source: Source, hasDefault: boolean): boolean {
  if (field.shape.kind !== 'boolean' && field.shape.kind !== 'array') return false;
  const isAbsent = meaningOf(field, undefined, source, owner.isPartial) === undefined;
  return isAbsent && (source.isWholeForm || hasDefault);
}

/** A row or a nested object whose boxes are all unticked would not be sent at all. */
function wouldVanish({ owner, field, parents, isElement }: Place, source: Source): boolean {
  if (!source.isWholeForm) return false;
  if (isElement) return innermost(field.shape).kind === 'boolean';
  if (parents.length === 0 || !isTickedOrChosen(field)) return false;
  const optionalAt = parents.findIndex(({ conditions }) => conditions.length > 0);
  if (optionalAt < 0) return true;
  // An optional object that also has text controls is there if one of those is filled in.
  return optionalAt === parents.length - 1 && owner.fields.every(isTickedOrChosen);
}

function isTickedOrChosen({ shape }: Field): boolean {
  return shape.kind === 'boolean' || (shape.kind === 'array' && shape.element.kind in scalars);
}

function limitsFor({ transform }: Field, rule: Rule, isAlwaysChecked: boolean): InputBounds {
  const limits = limitsOfRule(rule);
  const { choices, format, minLength } = limits;
  if (!isAlwaysChecked || rule.condition) return { choices };
  // The rules see what the function gives, such as cents, or a number without its spaces.
  return transform ? { choices, format, minLength } : limits;
}
