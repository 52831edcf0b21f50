import { Deferred, isDeferred, isTree, treeFrom, type Tree } from '../binding/nest.js';
import { nestedQueryOf } from '../binding/query.js';
import type { RequestContext } from '../http/exchange.js';
import { variantFor, type Form, type Shape } from './form.js';
import { sourceOf, usesQuery } from './source.js';
import { elementShapeOf, elementsOf } from './text-fields.js';

/**
 * What was typed, for a view: an array field is an array whose indices are those of `errors`, and
 * no key such as `toString` can make printing a value throw.
 */
export function typedValuesOf(ctx: RequestContext, form: Form | undefined): unknown {
  const sent = ctx.exchange.body?.value;
  const shape: Shape | undefined = form && { kind: 'object', form };
  if (form?.isList && Array.isArray(sent)) return sent.map((row) => typed(row, shape, false));
  const sources: Tree[] = form && !usesQuery(ctx) ? [] : [nestedQueryOf(ctx)];
  if (isTree(sent)) sources.push(sent);
  const merged = sources.length === 1 ? sources[0] : Object.assign({}, ...sources);
  return typed(merged, shape, sourceOf(ctx).isText);
}

const longestCopiedAtOnce = 1000;

/** A view hardly asks for a very long list, or for objects that the form does not declare. */
function canWait(tree: Tree, key: string, isDeclared: boolean, isText: boolean): boolean {
  if (isText && isDeferred(tree, key)) return true;
  const value = tree[key];
  if (!isDeclared) return typeof value === 'object';
  return Array.isArray(value) && value.length > longestCopiedAtOnce;
}

function typed(value: unknown, shape: Shape | undefined, isText: boolean): unknown {
  if (shape?.kind === 'array') {
    return elementsOf(shape, value, isText).map((element) =>
      typed(element, elementShapeOf(shape, element, isText), isText),
    );
  }
  if (Array.isArray(value)) return value.map((element) => typed(element, undefined, isText));
  if (!isTree(value)) return value;
  const fields =
    shape?.kind === 'object' ? (variantFor(shape.form, value) ?? shape.form).fields : [];
  const entries: [string, unknown][] = [];
  for (const key of Object.keys(value)) {
    if (key in Object.prototype) continue;
    const inner = fields.find(({ name }) => name === key)?.shape;
    const copy = (): unknown => typed(value[key], inner, isText);
    entries.push([key, canWait(value, key, !!inner, isText) ? new Deferred(copy) : copy()]);
  }
  return treeFrom(entries);
}
