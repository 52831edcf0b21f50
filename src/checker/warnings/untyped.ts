import type { Problems } from '../../model/problems.js';
import { modelViewHelperNames } from '../../views/scope.js';
import { keysOf, literalOf, type CallInCode } from '../reading/calls.js';
import type { Names } from '../reading/names.js';
import type { ParsedTemplate } from '../reading/templates.js';
import { missingParameters, unknownMessage } from '../wording/sentences.js';

const messageRead = /\bit\.(?:messages|ejwMessage)(?:\.([\w$]+)|\[\s*(['"])(.+?)\2\s*\])/g;

/** What can be seen of a view without types. Start-up already warns of unknown routes. */
export function warnWithoutTypes(template: ParsedTemplate, names: Names, problems: Problems): void {
  const { file, code } = template;
  for (const call of template.calls.filter(({ owner }) => owner === 'it')) {
    const message = call.name === 'urlFor' && lackingParameters(call, names);
    if (message) problems.add('doubtful-view', file.originOf(call.start), message);
  }

  // Where no message is configured, `messages` is a field of the model.
  for (const read of names.messages.length > 0 ? code.matchAll(messageRead) : []) {
    const id = read[1] ?? read[3] ?? '';
    const hasFallback = /^\s*(\?\?|\|\|)/.test(code.slice(read.index + read[0].length));
    if (names.messages.includes(id) || id in [] || hasFallback) continue;
    problems.add('doubtful-name', file.originOf(read.index), unknownMessage(id, names).message);
  }
}

/** `isSupplied` tells whether the application may pass a field of that name itself. */
export function warnOfHelpers(
  { file, code }: ParsedTemplate,
  isSupplied: (name: string) => boolean,
  problems: Problems,
): void {
  for (const name of modelViewHelperNames) {
    const use = name === 'locale' ? String.raw`\b` : String.raw`\s*\(`;
    const offset = code.search(new RegExp(String.raw`(?<![\w$.])it\.${name}${use}`));
    if (offset < 0 || isSupplied(name)) continue;
    const message = `it.${name} exists only in a view with @model. Begin the view with <% /** @model {{}} */ %>, and list there what it is given.`;
    problems.add('needs-model', file.originOf(offset), message);
  }
}

function lackingParameters(
  { args: [target, params] }: CallInCode,
  { links }: Names,
): string | undefined {
  const id = literalOf(target) ?? '';
  const given = (params ? keysOf(params) : [])?.map(({ text }) => text);
  if (!given) return undefined;
  const lacks = (links.get(id) ?? []).map((path) => path.filter((name) => !given.includes(name)));
  const [fewest = []] = lacks.sort((a, b) => a.length - b.length);
  return fewest.length > 0 ? missingParameters(id, fewest, given, false).message : undefined;
}
