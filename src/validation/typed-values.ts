import { Deferred, isTree, treeFrom, type Tree } from '../binding/nest.js';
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
  return typed(Object.assign({}, ...sources), shape, sourceOf(ctx).isText);
}

/** Does not build a value that is deferred itself. */
function holdsObject(tree: Tree, key: string): boolean {
  const { get, value } = Object.getOwnPropertyDescriptor(tree, key) ?? {};
  return get !== undefined || typeof value === 'object';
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
  const keys = Object.keys(value).filter((key) => !(key in Object.prototype));
  return treeFrom(
    keys.map((key) => {
      const field = fields.find(({ name }) => name === key);
      if (field || !holdsObject(value, key)) return [key, typed(value[key], field?.shape, isText)];
      // What the form does not declare may be huge, and a view hardly asks for it.
      return [key, new Deferred(() => typed(value[key], undefined, isText))];
    }),
  );
}
