import type { ProblemCode } from '../../model/codes.js';
import { didYouMean } from '../../model/suggest.js';
import type { Names } from '../reading/names.js';

export interface Finding {
  readonly code: ProblemCode;
  readonly message: string;
}

/** `"a", "b" and "c"` */
export function listOf(names: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(names.map((name) => `"${name}"`));
}

export function unknownRoute(id: string, known: Iterable<string>): Finding {
  const cure = didYouMean(id, known) || ' "foyer routes" lists the ids.';
  return { code: 'unknown-route', message: `No route or named URL is called "${id}".${cure}` };
}

export function unknownMessage(id: string, { messages }: Names): Finding {
  const cure = didYouMean(id, messages) || ' Add a <message> with that id to foyer.xml.';
  return { code: 'unknown-message', message: `There is no message "${id}".${cure}` };
}

export function unknownField(id: string, name: string, { fields }: Names): Finding {
  const known = (fields.get(id) ?? []).filter((field) => !/\.[#*]$/.test(field));
  const index = /\d+/.exec(name)?.[0] ?? '0';
  const examples = known.map((field) => field.replaceAll('#', index));
  const cure = didYouMean(name, examples) || ` It has ${listOf(examples)}.`;
  return { code: 'unknown-field', message: `The form of "${id}" has no field "${name}".${cure}` };
}

/** `given` are the keys that the call does pass, of which one may be a slip. */
export function missingParameters(
  id: string,
  missing: readonly string[],
  given: readonly string[],
  isForm: boolean,
): Finding {
  const object = `{ ${missing.map((name) => `${name}: …`).join(', ')} }`;
  const found = given.length > 0 ? `, but is given ${listOf(given)}` : '';
  const cure = `Pass ${isForm ? `{ params: ${object} }` : object}.`;
  const message = `The path of "${id}" needs ${listOf(missing)}${found}. ${cure}`;
  return { code: 'missing-parameter', message };
}

/** `view` is in quotes, unless it is the code that computes the name. */
export function missingFields(view: string, missing: readonly string[]): Finding {
  const them = missing.length === 1 ? 'it' : 'them';
  const cure = `Pass ${them}, or mark ${them} optional with "?". What a filter supplies belongs in State.`;
  const message = `The @model of the view ${view} needs ${listOf(missing)}. ${cure}`;
  return { code: 'wrong-model', message };
}

export function missingValues(id: string, missing: readonly string[]): Finding {
  const object = `{ ${missing.map((name) => `${name}: …`).join(', ')} }`;
  const message = `The message ${id} needs ${listOf(missing)}. Pass ${object}.`;
  return { code: 'missing-parameter', message };
}
