import type { FormBinding, ParameterRule } from '../../model/handlers.js';
import type { FormMethod, Input, RouteInputs } from '../../model/inputs.js';
import { Problems } from '../../model/problems.js';
import type { Route } from '../../model/routes.js';
import { takesUploads, type Form, type Shape } from '../form.js';
import { declaredByArgument, declaredByField, type DeclaredInput } from './declared.js';
import { limitsOfNamedRule, strictestOf } from './bounds.js';
import { covers, placeOf } from './places.js';
import { emptyTestFor } from './empty-values.js';

const kinds: Readonly<Record<Shape['kind'], Input['kind']>> = {
  string: 'text',
  unknown: 'text',
  array: 'text',
  number: 'number',
  bigint: 'number',
  boolean: 'boolean',
  date: 'date',
  upload: 'file',
  object: 'group',
};

/** The rows of a list give names without end. */
const rememberedNames = 1000;

/** A route's form class, arguments and named validators, for building an HTML form. */
export async function describeInputs(route: Route, method: FormMethod): Promise<RouteInputs> {
  const { handler, rules: added } = route;
  const form = handler?.form && (await formOf(handler.form));
  const refuses = handler?.form && (await emptyTestFor(handler.form));
  const source = { isText: true, isWholeForm: method === 'post' };
  const args = handler?.arguments ?? [];
  const namedRules = [...(handler?.rules ?? []), ...added];
  const known = new Map<string, Input>();

  return {
    hasRules: form !== undefined || namedRules.length > 0,
    hasUploads: args.some(({ kind }) => kind === 'upload') || (!!form && takesUploads(form)),
    inputAt(steps) {
      const name = steps.join('.');
      const remembered = known.get(name);
      if (remembered) return remembered;
      const place = form && placeOf(form, steps);
      const declared =
        place && refuses ? declaredByField(place, source, refuses) : declaredByArgument(args, name);
      const input = inputOf(
        declared,
        namedRules.filter((rule) => covers(rule, steps)),
      );
      if (!declared.isLive && known.size < rememberedNames) known.set(name, input);
      return input;
    },
  };
}

/** Its mistakes have been reported where the route's validation was compiled. */
async function formOf(binding: FormBinding): Promise<Form> {
  const { schema, name } = binding;
  if (schema) return (await import('../schemas/describe.js')).describeSchema(schema, name);
  return (await import('../describe.js')).describeForm(binding, new Problems());
}

function inputOf(declared: DeclaredInput, namedRules: readonly ParameterRule[]): Input {
  const { shape, isList, defaultValue } = declared;
  const whole = shape === 'bigint' ? [{ isInteger: true }] : [];
  const limits = strictestOf([...declared.limits, ...whole, ...namedRules.map(limitsOfNamedRule)]);
  // A number control has no length.
  const isNumeric = limits.isNumeric && (limits.minLength ?? limits.maxLength) === undefined;
  const refusesBlank = namedRules.some(({ type }) => type === 'isNotEmptyOrNull');
  return {
    ...limits,
    kind: kinds[shape] === 'text' && isNumeric ? 'number' : kinds[shape],
    isList,
    defaultValue,
    needsBlank: declared.needsBlank && namedRules.length === 0,
    isInRow: declared.isInRow,
    required: declared.required || refusesBlank,
    // A named validator would take the hidden value for one that was typed.
    needsEmptyValue: declared.needsEmptyValue && (isList ? !refusesBlank : namedRules.length === 0),
  };
}
