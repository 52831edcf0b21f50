import { readFileSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { Eta } from 'eta';
import { formatOf, type Template, type ViewEngine } from './engine.js';
import { escapers } from './escape.js';
import { isMadeOfLines, withoutCodeLines } from './line-breaks.js';
import { findModelComment } from './model-comment.js';
import { ModelScope, namesOutside, type Page } from './model-scope.js';

/** What Eta hands from a view to its layouts and partials. */
interface RenderOptions {
  /** The model of the outermost view. */
  readonly model: object;
  /** Absent where no view has `@model`. */
  readonly page: Page | undefined;
  /** Fields that a helper hides from a layout or a partial, and not from what that includes. */
  readonly hidden?: object;
}

type EtaTemplate = (data: object, options: RenderOptions) => string;

/** A name that a view spells out, for checking at start-up. */
export interface Mention {
  readonly kind: 'view' | 'route' | 'form' | 'asset' | 'message';
  readonly name: string;
  readonly view: string;
  readonly line: number;
}

const mention =
  /(?:(?<![.\w$])(layout|include)|\b(urlFor|allows)|\bit\.(formFor|asset|t))\(\s*(['"])([^'"]+)\4\s*[,)]/g;
const comments = /\/\*[\s\S]*?\*\/|(?<=^|\s|<%)\/\/.*/g;
const helperKinds = { formFor: 'form', asset: 'asset', t: 'message' } as const;
const fieldView = 'foyer/field';

/** Eta, with every layout and partial compiled beforehand and escaped by its own format. */
export class EtaEngine implements ViewEngine {
  readonly extension = '.eta';
  readonly mentions: Mention[] = [];
  /** Whether any view has `@model`, and whether one of those may build a form. */
  readonly uses = { model: false, forms: false };
  /** As layouts and partials. */
  readonly #templates = new Map<string, EtaTemplate>();
  readonly #includeFromRoot = this.#includerFor('');

  constructor(private readonly folder: string) {}

  compile(file: string): Template {
    const name = relative(this.folder, file).replaceAll(sep, '/').slice(0, -this.extension.length);
    const source = readFileSync(file, 'utf8').replace(/^\ufeff/, '');
    const keepsLines = isMadeOfLines(name);
    const autoTrim = keepsLines ? { autoTrim: false as const } : {};
    const eta = new Eta({ escapeFunction: escapers[formatOf(name)], ...autoTrim });
    const text = keepsLines ? withoutCodeLines(source) : source;
    const compiled = eta.compile(text) as unknown as EtaTemplate;
    // A compiled template finds its configuration and its partials on `this`.
    const template = compiled.bind({ config: eta.config, render: this.#includerFor(name) });
    const comment = findModelComment(source);
    this.#recordMentions(name, source, comment !== undefined);
    if (!comment) {
      this.#templates.set(name, template);
      return (model, page) => template(model, { model, page });
    }

    this.uses.model = true;
    this.uses.forms ||= source.includes('formFor');
    const withHelpers: EtaTemplate = (data, options) =>
      template(this.#scopeFor(data, options), options);
    this.#templates.set(name, keepingHelpers(withHelpers, namesOutside(comment.type)));
    return (model, page) => withHelpers(model, { model, page });
  }

  #scopeFor(data: object, options: RenderOptions): object {
    if (!options.page) return data;
    const renderField = this.#templates.has(fieldView)
      ? (fieldData: object) => this.#includeFromRoot(fieldView, fieldData, options)
      : undefined;
    return new ModelScope(data, options.page, renderField);
  }

  /** As in Eta, a name is relative to the view that uses it. The folder's root is tried next. */
  resolve(name: string, from: string): string | undefined {
    const bare = name.endsWith(this.extension) ? name.slice(0, -this.extension.length) : name;
    const fromRoot = posix.join('/', bare).slice(1);
    const candidates = bare.startsWith('/') ? [] : [posix.join(posix.dirname(from), bare)];
    return [...candidates, fromRoot].find((other) => this.#templates.has(other));
  }

  #includerFor(from: string): (name: string, data: object, options: RenderOptions) => string {
    const found = new Map<string, EtaTemplate>();
    return (name, data, options) => {
      const template = found.get(name) ?? this.#templates.get(this.resolve(name, from) ?? '');
      if (!template) throw new Error(`The view "${from}" uses "${name}", which does not exist.`);
      if (found.size < this.#templates.size) found.set(name, template);
      // Eta copies the model by spreading it, which drops a `user` that is an accessor.
      const user = 'user' in data || Object.getOwnPropertyDescriptor(options.model, 'user');
      if (typeof user === 'object') Object.defineProperty(data, 'user', user);
      return template(options.hidden ? restore(options.hidden, data) : data, options);
    };
  }

  #recordMentions(view: string, source: string, hasModel: boolean): void {
    for (const tag of source.matchAll(/<%[\s\S]*?%>/g)) {
      const code = tag[0].replace(comments, (comment) => ' '.repeat(comment.length));
      for (const { 1: isView, 3: helper, 5: name = '', index } of code.matchAll(mention)) {
        if (helper && !hasModel) continue;
        const ofHelper = helperKinds[helper as keyof typeof helperKinds];
        const line = source.slice(0, tag.index + index).split('\n').length;
        this.mentions.push({ kind: ofHelper ?? (isView ? 'view' : 'route'), name, view, line });
      }
    }
  }
}

/** A page whose model has an `asset` must not take `it.asset` away from the layout of all pages. */
function keepingHelpers(template: EtaTemplate, helperNames: readonly string[]): EtaTemplate {
  return (data, options) => {
    let { hidden } = options;
    for (const name of helperNames) {
      if (!(name in data)) continue;
      const value: unknown = Reflect.get(data, name);
      if (value !== undefined && value === options.page?.ctx.state[name]) continue;
      hidden = { ...hidden, [name]: value };
      Reflect.deleteProperty(data, name);
    }
    return template(data, hidden === options.hidden ? options : { ...options, hidden });
  };
}

function restore(hidden: object, data: object): object {
  for (const [name, value] of Object.entries(hidden)) {
    if (!(name in data)) Reflect.set(data, name, value);
  }
  return data;
}
