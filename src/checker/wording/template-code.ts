import { didYouMean } from '../../model/suggest.js';
import type { Diagnostic } from '../compiler.js';
import { isKnownPresent } from '../reading/conditions.js';
import type { Names } from '../reading/names.js';
import { wordsOfModel, type ParsedTemplate } from '../reading/templates.js';
import type { Located } from './calls.js';
import { causeIn, namesInRefusal, suggestionIn } from './compiler-text.js';
import { unknownMessage, unknownRoute, type Finding } from './sentences.js';
import { sentenceForOption } from './form-options.js';
import { cureForUndefined } from './names.js';

const pathBefore = /[\w$]+(?:\??\.[\w$]+|\[[^[\]]*\]|\([^()]*\))*(?=\s*(\??\.\s*)?$)/;
const keyOfLoop = /\b(?:const|let|var)\s+([\w$]+)\s+in\b/g;
const possiblyAbsent = /^(?:'(.+)'|Object) is possibly (.*)\./;

/** JSDoc's `@import`, of which only TypeScript 7 complains. A model that needs it is reported. */
const misplacedImport = [1232, 1473];
const noNumber = 'This is not a number. Convert it, as with Number(…) or getTime().';
/** By the compiler's code. */
const plainSentences: Readonly<Record<number, string>> = {
  2349: 'This is not a function. Remove the ().',
  2362: noNumber,
  2363: noNumber,
  2488: 'This is not a list. To go through an object, write Object.entries(…).',
};

const flaws: Readonly<Record<string, string>> = {
  function: 'is a function, so its source would be printed. Call it, with ().',
  promise: 'is a promise, and a view cannot wait. Await it in the handler.',
  object: 'would be printed as "[object Object]". Print its fields, or it.json(…) of it.',
  absent: 'may be missing, and <%~ %> would print "undefined" or "null". Add ?? \'\'.',
};

/** Nothing, for what is a fault only in TypeScript: a template has no way to write most types. */
export function wordTemplateCode(
  located: Located,
  template: ParsedTemplate,
  names: Names,
): Finding | undefined {
  const { diagnostic, offset } = located;
  const property = /Property '(.+?)' does not exist on type/.exec(diagnostic.lines.join('\n'))?.[1];
  if (diagnostic.code === 7053 && property !== undefined) return wordIndex(located, names);
  if (diagnostic.code >= 7000 && diagnostic.code < 8000) return undefined;
  if (misplacedImport.includes(diagnostic.code)) return undefined;
  if (property !== undefined && [2339, 2551].includes(diagnostic.code)) {
    return wordProperty(located, property, template, names);
  }

  const [flaw = ''] = namesInRefusal(diagnostic, 'NotPrintable') ?? [];
  const tag = template.tags.find(({ codeStart }) => codeStart === offset);
  if (flaws[flaw] && tag) {
    const code = template.code.slice(tag.codeStart, tag.codeEnd).trim().replace(/\s+/g, ' ');
    return inView(`${code.length > 60 ? 'This' : code} ${flaws[flaw]}`);
  }
  const [lost] = namesInRefusal(diagnostic, 'NotCopied') ?? [];
  if (lost !== undefined) {
    return inView(
      `"${lost}" is a method or a getter, and a view gets only its model's own fields. Pass the object in a field of the model.`,
    );
  }
  const [, subject] = possiblyAbsent.exec(diagnostic.lines[0] ?? '') ?? [];
  if (subject !== undefined && isKnownPresent(subject, template.code, offset)) return undefined;
  return inView(sentenceForOption(located) ?? sentenceFor(diagnostic, template));
}

/** For a diagnostic in the type that follows `@model`. */
export function wordModelType(
  diagnostic: Diagnostic,
  template: ParsedTemplate,
  offset: number,
): Finding {
  const written = /^['"]?([^'"\s]*)/.exec(template.file.text.slice(offset))?.[1] ?? '';
  const name = /^[\w$]*/.exec(written)?.[0];
  const sentences: Readonly<Record<number, string>> = {
    1340: "Name one of the module's types after it, as in import('../src/….js').Name.",
    2304: /^[a-z]/.test(written)
      ? `"${name}" is no type of TypeScript. Write string, number or boolean, say.`
      : `A view imports nothing, so "${name}" is unknown. Write import('../src/….js').${name}.`,
    2307: `There is no module "${written}". A path starts from the view's own folder, and ends in .js.`,
    2694: `That module exports no type "${name}". Export it, or correct the name.`,
    2724: `That module exports no type "${name}".${suggestionIn(diagnostic)}`,
    2834: `Add .js to "${written}", as in any import.`,
    2835: `Add .js to "${written}", as in any import.`,
    7008: `Give "${name}" a type, as in ${name}: string.`,
  };
  const isSyntax = diagnostic.code < 2000;
  const syntax = `This is not a type: ${causeIn(diagnostic)} Write @model {{ name: string }}.`;
  const message = sentences[diagnostic.code === 2552 ? 2304 : diagnostic.code];
  return { code: 'bad-model', message: message ?? (isSyntax ? syntax : causeIn(diagnostic)) };
}

function inView(message: string): Finding {
  return { code: 'view-type', message };
}

function sentenceFor(diagnostic: Diagnostic, template: ParsedTemplate): string {
  const [text = ''] = diagnostic.lines;
  const unknown = /^Cannot find name '(.+?)'/.exec(text)?.[1];
  if (unknown !== undefined) {
    return `"${unknown}" is not defined.${cureForUndefined(unknown, diagnostic, template)}`;
  }
  const [, subject = 'This', absent] = possiblyAbsent.exec(text) ?? [];
  if (absent !== undefined) {
    return `${subject} may be ${absent.replaceAll("'", '')}. Check it with "if" first, or write "?." after it.`;
  }
  const general = 'This does not fit the types of what the view is given.';
  return plainSentences[diagnostic.code] ?? (causeIn(diagnostic) || general);
}

function wordProperty(
  { diagnostic, code, offset }: Located,
  property: string,
  template: ParsedTemplate,
  names: Names,
): Finding | undefined {
  const before = code.slice(Math.max(0, offset - 200), offset);
  const isTaken = /^[^;]*\}\s*=\s*it\b(?!\s*\??[.[])/.test(code.slice(offset));
  const owner = /\.\s*$/.test(before) ? pathBefore.exec(before)?.[0] : isTaken && 'it';
  if (owner === 'it') {
    const hint = suggestionIn(diagnostic) || didYouMean(property, wordsOfModel(template));
    const isOwn = hint === ` Did you mean "${property}"?`;
    const cure = (!isOwn && hint) || ' Add it to its @model, or to State if a filter supplies it.';
    return inView(`The view is not given "${property}".${cure}`);
  }
  const type = /on type '(.*?)'\.( Did|$)/.exec(diagnostic.lines[0] ?? '')?.[1] ?? '';
  if (owner && isTable(owner) && !/\[\]$/.test(type)) {
    return wordEntry(owner, property, code.slice(offset + property.length), names);
  }
  const shown = type.length <= 40 && !/[{<]|InView$/.test(type) ? ` (${type})` : '';
  const isKey = Array.from(code.matchAll(keyOfLoop)).some(({ 1: name }) => name === owner);
  if (type === 'string' && isKey) {
    return inView(`${owner} has no "${property}", since "for … in" gives keys. Write "for … of".`);
  }
  const ofUser = type === 'User' ? ' Declare "user" with your own type in the @model.' : '';
  const cure =
    suggestionIn(diagnostic) || didYouMean(property, type.match(/[\w$]+(?=\??:)/g) ?? []) || ofUser;
  return inView(`${owner || 'This value'}${shown} has no "${property}".${cure}`);
}

/** Only a literal key of a table whose keys are all known is judged. */
function wordIndex({ code, offset }: Located, names: Names): Finding | undefined {
  const [whole, owner = '', , key = ''] =
    /^(it\.\w+)\[\s*(['"])(.*?)\2\s*\]/.exec(code.slice(offset)) ?? [];
  if (!whole || !isTable(owner)) return undefined;
  return wordEntry(owner, key, code.slice(offset + whole.length), names);
}

function isTable(owner: string): boolean {
  return /^it\.(messages|ejwMessage|urls|ejwUrl)$/.test(owner);
}

/** With a fallback, the entry may be one that only some deployments have. */
function wordEntry(table: string, key: string, rest: string, names: Names): Finding | undefined {
  if (/^\s*(\?\?|\|\|)/.test(rest)) return undefined;
  return /url/i.test(table) ? unknownRoute(key, names.urls) : unknownMessage(key, names);
}
