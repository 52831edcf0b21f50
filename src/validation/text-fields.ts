import { isTree, listOf, type Tree } from '../binding/nest.js';
import { isBlank } from '../binding/scalars.js';
import { innermost, type ArrayShape, type Field, type Shape } from './form.js';
import { isJsonPart } from './json-parts.js';
import type { Source } from './source.js';

/** No page has such depths beside its form's fields, and to look through them is costly. */
const mostUndeclaredLevels = 3;

function shapeAt(shape: Shape | undefined, key: string): Shape | undefined {
  if (shape?.kind === 'array') return shape.element;
  if (shape?.kind !== 'object') return undefined;
  return shape.form.fields.find(({ name }) => name === key)?.shape;
}

function isAllBlank(value: unknown, shape: Shape | undefined, undeclaredLevels = 0): boolean {
  if (!Array.isArray(value) && !isTree(value)) return isBlank(value);
  const isDeclared = shape?.kind === 'object' || shape?.kind === 'array';
  const levels = isDeclared ? 0 : undeclaredLevels + 1;
  if (isJsonPart(value) || levels > mostUndeclaredLevels) return false;
  return Object.keys(value).every((key) =>
    isAllBlank((value as Tree)[key], shapeAt(shape, key), levels),
  );
}

function demandsElements({ rules }: Field): boolean {
  return rules.some(({ name, each }) => !each && /^array(NotEmpty|MinSize)$/.test(name));
}

/** What a form or a query means by a field, which it may have left out or left blank. */
export function meaningOf(field: Field, raw: unknown, source: Source, isPartial: boolean): unknown {
  if (raw === undefined) return isPartial ? undefined : meaningOfAbsence(field, source);
  const { shape, conditions } = field;
  const isLeftBlank =
    shape.kind === 'object' && conditions.length > 0 ? isAllBlank(raw, shape) : isBlank(raw);
  if (isLeftBlank) return meaningOfBlank(field, source, isPartial);
  // A hidden `false` before a checkbox of the same name is a common way to send both states.
  return shape.kind === 'boolean' && Array.isArray(raw) ? raw.at(-1) || false : raw;
}

function meaningOfAbsence({ shape, conditions, defaultValue }: Field, source: Source): unknown {
  const mayBeLeftOut = conditions.length > 0;
  if (shape.kind === 'boolean') return mayBeLeftOut && !source.isWholeForm ? undefined : false;
  return shape.kind === 'array' && !mayBeLeftOut && defaultValue === undefined ? [] : undefined;
}

function meaningOfBlank(field: Field, source: Source, isPartial: boolean): unknown {
  const { shape, conditions, defaultValue } = field;
  const mayBeLeftOut = conditions.length > 0;
  // A browser sends a file input even when no file was chosen.
  if (innermost(shape).kind === 'upload') return meaningOf(field, undefined, source, isPartial);
  if (shape.kind === 'array' && !(mayBeLeftOut && demandsElements(field))) return [];
  // A box that is not ticked sends nothing. A blank comes from a question that was not answered.
  const isUnanswered = shape.kind === 'boolean' && mayBeLeftOut && defaultValue === undefined;
  if (!isPartial) return isUnanswered ? undefined : meaningOfAbsence(field, source);
  return shape.kind === 'boolean' && !mayBeLeftOut ? false : null;
}

/** The elements that a value stands for. */
export function elementsOf(shape: ArrayShape, given: unknown, isText: boolean): unknown[] {
  if (!isText || isJsonPart(given)) return Array.isArray(given) ? given : [given];
  const holdsLists = shape.mayNest || shape.element.kind === 'array';
  const rows = holdsLists && isNumbered(given) ? Object.values(given) : listOf(given);
  const values = shape.element.kind === 'boolean' ? rows.map(lastOf) : rows;
  return values.filter((element) => !isBlank(element));
}

/** Of a hidden `false` and a ticked box. */
function lastOf(sent: unknown): unknown {
  return Array.isArray(sent) ? sent.at(-1) : sent;
}

/** Fields such as `a[3]` and `a[8]`, whose indices have gaps. */
function isNumbered(value: unknown): value is Record<string, unknown> {
  if (!isTree(value)) return false;
  const keys = Object.keys(value);
  return keys.length > 0 && keys.every((key) => /^\d+$/.test(key));
}

/** The shape of one element, which in a list that may nest depends on the element. */
export function elementShapeOf(shape: ArrayShape, element: unknown, isText: boolean): Shape {
  const isList = shape.mayNest && (Array.isArray(element) || (isText && isNumbered(element)));
  return isList ? shape : shape.element;
}
