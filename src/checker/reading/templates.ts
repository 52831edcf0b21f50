import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { findModelComment, type ModelComment } from '../../views/model-comment.js';
import { callsIn, literalOf, type CallInCode } from './calls.js';
import { codeOf, tagsIn, type Tag } from './tags.js';
import { TextFile } from './text-file.js';

export interface ParsedTemplate {
  readonly name: string;
  readonly path: string;
  readonly file: TextFile;
  readonly model: ModelComment | undefined;
  readonly tags: readonly Tag[];
  /** See `codeOf`. */
  readonly code: string;
  readonly calls: readonly CallInCode[];
  /** The names that follow `it.`, each with the offset of its first use. */
  readonly reads: ReadonlyMap<string, number>;
}

/** A call of `include` or `layout`. */
export interface Use {
  readonly call: CallInCode;
  /** Absent where the name is computed, or wrong. */
  readonly target: ParsedTemplate | undefined;
}

const extension = '.eta';
const fieldOfIt = /(?<![\w$])(?<!(?<!\.\.)\.)it\s*\??\.\s*([\p{ID_Continue}$]+)/gu;
const wholeIt = /(?<![\w$'"])(?<!(?<!\.\.)\.)it(?![\w$'"]|\s*\??\.)/;

/** The Eta views of an application, and how they lead to one another. */
export class Templates {
  readonly all: readonly ParsedTemplate[];
  readonly #byName: ReadonlyMap<string, ParsedTemplate>;

  constructor(folder = '') {
    const found = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
    this.all = found
      .map((path) => String(path).replaceAll(sep, '/'))
      .filter((path) => path.endsWith(extension) && !/(^|\/)\./.test(path))
      .filter((path) => statSync(join(folder, path), { throwIfNoEntry: false })?.isFile())
      .sort()
      .map((path) => readTemplate(folder, path));
    this.#byName = new Map(this.all.map((template) => [template.name, template]));
  }

  get haveModels(): boolean {
    return this.all.some(({ model }) => model);
  }

  get(name: string): ParsedTemplate | undefined {
    return this.#byName.get(name);
  }

  usesOf(template: ParsedTemplate): Use[] {
    return template.calls
      .filter(isUse)
      .map((call) => ({ call, target: this.resolve(literalOf(call.args[0]), template) }));
  }

  /** Beside the view that names it, and then from the folder's root. */
  resolve(name: string | undefined, from: ParsedTemplate): ParsedTemplate | undefined {
    if (name === undefined) return undefined;
    const bare = name.replace(/\.eta$/, '');
    const beside = bare.startsWith('/') ? '' : posix.join(posix.dirname(from.name), bare);
    return this.get(beside) ?? this.get(posix.join('/', bare).slice(1));
  }

  /** These, with their layouts and partials to any depth. */
  reachedFrom(templates: readonly ParsedTemplate[]): Set<ParsedTemplate> {
    const reached = new Set(templates);
    for (const template of reached) {
      for (const { target } of this.usesOf(template)) if (target) reached.add(target);
    }
    return reached;
  }

  /** The names that a view's layouts and partials read or declare. Nothing, if that cannot be told. */
  readBelow(template: ParsedTemplate): Set<string> | undefined {
    const reached = [...this.reachedFrom([template])];
    if (reached.some((one) => this.usesOf(one).some(({ target }) => !target))) return undefined;
    const below = reached.slice(1);
    if (below.some(({ code }) => wholeIt.test(code))) return undefined;
    return new Set(below.flatMap((one) => [...one.reads.keys(), ...wordsOfModel(one)]));
  }

  /** Those that may be given `body`. A computed name may mean any view. */
  layouts(): Set<ParsedTemplate> {
    const uses = this.all.flatMap((template) => this.usesOf(template));
    const layouts = uses.filter(({ call }) => call.name === 'layout');
    if (layouts.some(({ target }) => !target)) return new Set(this.all);
    const named = this.all.filter(({ name }) => /layout/i.test(name));
    return this.reachedFrom([...named, ...layouts.flatMap(({ target }) => target ?? [])]);
  }
}

export function isUse({ name, owner }: CallInCode): boolean {
  return owner === undefined && (name === 'include' || name === 'layout');
}

/** The words of a view's `@model`, among which are the names of its fields. */
export function wordsOfModel({ model }: ParsedTemplate): string[] {
  return model?.type.replace(/import\s*\(.*?\)[\w.]*/g, '').match(/[\p{ID_Continue}$]+/gu) ?? [];
}

function readTemplate(folder: string, relativePath: string): ParsedTemplate {
  const path = join(folder, relativePath);
  const file = TextFile.read(path, `views/${relativePath}`);
  const tags = tagsIn(file.text);
  const code = codeOf(file.text, tags);
  return {
    name: relativePath.slice(0, -extension.length),
    path,
    file,
    model: findModelComment(file.text),
    tags,
    code,
    calls: callsIn(code),
    reads: readsIn(code),
  };
}

function readsIn(code: string): Map<string, number> {
  const reads = new Map<string, number>();
  for (const { 0: read, 1: name = '', index } of code.matchAll(fieldOfIt)) {
    if (!reads.has(name)) reads.set(name, index + read.length - name.length);
  }
  return reads;
}
