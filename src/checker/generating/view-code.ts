import { fileURLToPath } from 'node:url';
import { isMadeOfLines } from '../../views/line-breaks.js';
import { keysOf, unmatchedBracketIn } from '../reading/calls.js';
import type { Tag } from '../reading/tags.js';
import {
  wordsOfModel,
  type ParsedTemplate,
  type Templates,
  type Use,
} from '../reading/templates.js';
import { hasModelType } from './declarations.js';
import { GeneratedText, quoted, unionOf } from './generated-text.js';

const viewTypes = fileURLToPath(new URL('view-types.js', import.meta.url));
const ownIt = /\bit\s*=>|[(,]\s*it\s*(,[^()]*)?\)\s*=>|\b(const|let|var)\s+it\b/;

/** The generated code asks for this view, so that a compiler which checks types must object. */
export const impossibleView = '.no view';

/** A view that Foyer renders by itself, and so with no model. */
export interface Unaided {
  readonly template: ParsedTemplate;
  /** Where in the generated text the compiler would object. */
  readonly start: number;
  readonly end: number;
}

/**
 * The templates as JavaScript that TypeScript checks: one function for each, with `it` typed.
 * It is not TypeScript, since there a template's untyped functions and objects would be errors.
 */
export class ViewCode {
  readonly out: GeneratedText;
  readonly unaided: Unaided[] = [];
  readonly #layouts: ReadonlySet<ParsedTemplate>;

  constructor(
    path: string,
    private readonly templates: Templates,
    private readonly errorViews: ReadonlySet<ParsedTemplate>,
  ) {
    this.#layouts = templates.layouts();
    this.out = new GeneratedText(path);
    this.out.write(`// @ts-check
/** @import * as $ from ${quoted(this.out.specifierOf(viewTypes))} */
const $eta = ${cast('$.EtaStandIn')};
const { include, layout, output, capture, block } = ${cast('$.EtaFunctions')};
const Object = ${cast('$.ObjectInView')};
export {};
(${cast('$.WithoutModel<{}>')})(${quoted(impossibleView)});
`);
  }

  addTemplate(template: ParsedTemplate): void {
    const { out } = this;
    const uses = this.templates.usesOf(template).filter(isTyped);
    const isTypedItself = hasModelType(template);
    if (!isTypedItself && uses.length === 0) return;

    const scope = `$.It<$.ModelOf<${quoted(template.name)}>, ${this.#extrasOf(template)}>`;
    out.write(`(/** @param {${isTypedItself ? scope : 'any'}} it */ function (it) {\n`);
    out.write('const $it = it;\n');
    if (isTypedItself) this.#writeReads(template);
    let previous: Tag | undefined;
    for (const tag of template.tags) {
      if (hasTextBetween(template, previous, tag)) out.write('$eta.text();');
      this.#writeTag(template, tag, uses);
      previous = tag;
    }
    out.write('$eta.text();});\n');
  }

  addUnaided(template: ParsedTemplate): void {
    const { out } = this;
    const start = out.text.length;
    const render = cast(`$.WithoutModel<${this.#extrasOf(template)}>`);
    out.write(`(${render})(${quoted(template.name)});\n`);
    this.unaided.push({ template, start, end: out.text.length });
  }

  /** A named type may be a class, whose methods and getters are not copied into `it`. */
  #writeReads(template: ParsedTemplate): void {
    if (template.model?.type.trimStart().startsWith('{')) return;
    const model = cast(`$.ModelOf<${quoted(template.name)}>`);
    for (const [name, offset] of template.reads) {
      this.out.write(`$eta.reading(${model}, { ...${model} })(`);
      this.out.writeFor({ template, offset }, quoted(name));
      this.out.write(');\n');
    }
  }

  #extrasOf(template: ParsedTemplate): string {
    const extras = [this.errorViews.has(template) ? '$.OfErrorView' : '$.OfFailedForm'];
    if (this.#layouts.has(template)) extras.push('$.OfLayout');
    if (template.name === 'foyer/field') extras.push('$.OfField');
    return extras.join(' & ');
  }

  #writeTag(template: ParsedTemplate, tag: Tag, uses: readonly TypedUse[]): void {
    const { out } = this;
    const { kind, codeStart, codeEnd } = tag;
    const code = template.code.slice(codeStart, codeEnd);
    // A raw tag may go on in a later one, as `block('head', () => {` does.
    const isPrinted = kind !== 'code' && code.trim() !== '' && !unmatchedBracketIn(code);
    const end = isPrinted ? codeStart + code.replace(/[\s;]+$/, '').length : codeEnd;
    const copy = (from: number, to: number): void =>
      out.copy({ template, offset: from }, template.file.text.slice(from, to));

    if (isPrinted) out.writeFor({ template, offset: codeStart }, `$eta.${kind}((`);
    else if (kind !== 'code') out.write(';');
    let done = codeStart;
    const inTag = uses.filter(({ call }) => call.start >= codeStart && call.start < codeEnd);
    for (const use of inTag.sort((a, b) => a.call.start - b.call.start)) {
      const { start, args } = use.call;
      const name = args[0] ?? use.call;
      copy(done, start);
      out.write(`${calleeFor(template, use)}(`);
      out.writeFor({ template, offset: name.start }, quoted(use.target.name));
      done = name.end;
    }
    copy(done, end);
    out.write(isPrinted ? '));\n' : '\n');
  }
}

type TypedUse = Use & { readonly target: ParsedTemplate };

function isTyped(use: Use): use is TypedUse {
  return use.target !== undefined && hasModelType(use.target);
}

/** A view without `@model` may have been given anything, so only what it passes is judged. */
function calleeFor(template: ParsedTemplate, { call, target }: TypedUse): string {
  const model = `$.ModelOf<${quoted(target.name)}>`;
  const keys = call.args[1] ? keysOf(call.args[1]) : [];
  const passed = keys && unionOf(keys.map(({ text }) => text));
  const inherited = cast(passed ? `$.Inherited<${model}, ${passed}>` : 'string');
  const calling = (scope: string, narrowed: readonly string[] = []): string =>
    `$eta.${call.name}(${scope}, { ${narrowed.map((name) => `${name}: it.${name}`).join(', ')} }, ${inherited})`;

  if (!hasModelType(template)) return calling(cast(`$.It<${model}, {}>`));
  if (ownIt.test(template.code)) return calling('$it');
  const wanted = new Set([...target.reads.keys(), ...wordsOfModel(target)]);
  return calling(
    'it',
    [...template.reads.keys()].filter((name) => wanted.has(name)),
  );
}

/** An expression of this type. */
function cast(type: string): string {
  return `/** @type {${type}} */ (/** @type {unknown} */ (0))`;
}

/** Eta makes a statement of any text that is left after trimming, which matters before `else`. */
function hasTextBetween(
  { name, file }: ParsedTemplate,
  before: Tag | undefined,
  after: Tag,
): boolean {
  const text = file.text.slice(before?.end ?? 0, after.start);
  if (text.trim() !== '') return true;
  if (before?.trimsAfter === '_' || after.trimsBefore === '_' || isMadeOfLines(name)) return false;
  const rest = text.replace(/^(\r\n|\n|\r)/, '');
  return (after.trimsBefore === '-' ? rest.replace(/(\r\n|\n|\r)$/, '') : rest) !== '';
}
