import { didYouMean } from '../../model/suggest.js';
import type { Application } from '../application.js';
import type { Diagnostic } from '../compiler.js';
import { keysOf, literalOf, type CallInCode, type Span } from '../reading/calls.js';
import { takesField } from '../reading/names.js';
import { wordsOfModel, type ParsedTemplate } from '../reading/templates.js';
import {
  causeIn,
  excessProperty,
  missingProperties,
  namesInRefusal,
  suggestionIn,
} from './compiler-text.js';
import {
  missingFields,
  missingParameters,
  missingValues,
  unknownField,
  unknownMessage,
  unknownRoute,
  type Finding,
} from './sentences.js';

/** A diagnostic in the code as its author wrote it. */
export interface Located {
  readonly diagnostic: Diagnostic;
  /** Without comments. */
  readonly code: string;
  readonly offset: number;
  /** The innermost call that has it in an argument. */
  readonly call: CallInCode | undefined;
}

/** The diagnostics that say a value does not fit where it is put. */
const misfits = new Set([2322, 2345, 2353, 2375, 2379, 2559, 2560, 2561, 2739, 2740, 2741, 2820]);

export function isMisfit({ code }: Diagnostic): boolean {
  return misfits.has(code);
}

/** For a name that one of Foyer's signatures refuses, through whatever alias it was called. */
export function wordRefusal(
  { diagnostic, call }: Located,
  { names, views }: Application,
  target: ParsedTemplate | undefined,
): Finding | undefined {
  const refused = (refusal: string): string[] => namesInRefusal(diagnostic, refusal) ?? [];
  const [view] = refused('NoSuchView');
  if (view !== undefined) {
    return { code: 'unknown-view', message: `There is no view "${view}".${views.hintFor(view)}` };
  }
  const [route] = refused('NoSuchRoute');
  if (route !== undefined) {
    return unknownRoute(route, (call?.name === 'urlFor' ? names.links : names.fields).keys());
  }
  const [message] = refused('NoSuchMessage');
  if (message !== undefined) return unknownMessage(message, names);
  // A partial that takes a form may ask for several fields, of which the form has some.
  const [form = '', ...asked] = refused('NoSuchField');
  const field = asked.find((name) => !takesField(names.fields.get(form) ?? [], name)) ?? asked[0];
  if (field !== undefined) return unknownField(form, field, names);

  const fields = refused('NeedsModel');
  if (fields.length > 0) return missingFields(nameIn(call, target), fields.sort());
  const values = refused('NeedsValues');
  if (values.length > 0) return missingValues(nameIn(call), values.sort());
  const parameters = refused('NeedsParameters');
  if (parameters.length === 0) return undefined;
  return missingParameters(targetOf(call), parameters.sort(), [], call?.name === 'formFor');
}

/** For the model in a call of `view`, `include` or `layout`. */
export function wordModel(located: Located, target: ParsedTemplate | undefined): Finding {
  const { diagnostic, call, offset } = located;
  const view = nameIn(call, target);
  const model = call?.args[1];
  const missing = offset === model?.start && missingProperties(diagnostic);
  if (missing) return missingFields(view, missing);

  const key = keyAt(model, offset);
  const excess = excessProperty(diagnostic);
  const subject = `The @model of the view ${view}`;
  if (excess !== undefined) {
    const isOutermost = key?.start === offset;
    const hint = didYouMean(excess, target ? wordsOfModel(target) : []);
    const cure = suggestionIn(diagnostic) || hint || ' Add it there, or do not pass it.';
    const name = isOutermost || !key ? `"${excess}"` : `"${excess}" in "${key.text}"`;
    return { code: 'wrong-model', message: `${subject} has no ${name}.${cure}` };
  }
  const what = key ? `this "${key.text}"` : 'this value';
  const cause = causeIn(diagnostic);
  const isPromise = /^Type 'Promise</.test(cause);
  const general = key ? '' : 'Pass an object with the fields that it lists.';
  const cure = isPromise ? 'It is a promise: await it.' : cause || general;
  return { code: 'wrong-model', message: `${subject} does not take ${what}. ${cure}`.trimEnd() };
}

/** For the parameters in a call of `urlFor` or `formFor`. */
export function wordParameters({ diagnostic, call, code, offset }: Located): Finding {
  const id = targetOf(call);
  const isForm = call?.name === 'formFor';
  const last = call?.args.at(-1);
  const missing = missingProperties(diagnostic);
  const key = /^[\w$]+/.exec(code.slice(offset))?.[0];
  const isWhole = offset === last?.start || (isForm && key === 'params');
  if (missing && isWhole) {
    const given = isForm || !last ? [] : (keysOf(last) ?? []).map(({ text }) => text);
    return missingParameters(id, missing, given, isForm);
  }

  const cause = diagnostic.lines.join('\n');
  if (isWhole || !key) {
    const example = isForm ? '{ params: { id: 7 } }' : '{ id: 7 }';
    const [first, second] = call?.args ?? [];
    const isMethod =
      offset === second?.start && literalOf(second) !== undefined && literalOf(first) === undefined;
    const message = isMethod
      ? `There is no method "${id}". Correct the name.`
      : `The parameters of "${id}" do not fit its path. Pass an object with a value for each, as in ${example}.`;
    return { code: isMethod ? 'unknown-route' : 'missing-parameter', message };
  }
  const message = /Type '(undefined|null)' is not/.test(cause)
    ? `The path of "${id}" needs "${key}", and this value may be missing. Check it first.`
    : `The parameter "${key}" of "${id}" cannot be written into a path. Pass text or a number.`;
  return { code: 'missing-parameter', message };
}

/** In quotes, or else as the code that computes it. */
function nameIn(call: CallInCode | undefined, target?: ParsedTemplate): string {
  const name = target?.name ?? literalOf(call?.args[0]);
  return name === undefined ? `that is named by ${call?.args[0]?.text}` : `"${name}"`;
}

/** What a call names: `Owners.show`, for both `'Owners.show'` and `Owners, 'show'`. */
function targetOf(call: CallInCode | undefined): string {
  const [first, second] = call?.args ?? [];
  const method = call?.name === 'urlFor' ? literalOf(second) : undefined;
  return literalOf(first) ?? [first?.text, method].filter(Boolean).join('.');
}

function keyAt(object: Span | undefined, offset: number): Span | undefined {
  return object && keysOf(object)?.findLast(({ start }) => start <= offset);
}
