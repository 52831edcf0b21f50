import { readFileSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { Eta } from 'eta';
import { formatOf, type Template, type ViewEngine } from './engine.js';
import { escapers } from './escape.js';
import { isMadeOfLines, withoutCodeLines } from './line-breaks.js';

/** What Eta hands from a view to its layouts and partials. */
interface RenderOptions {
  /** The model of the outermost view. */
  readonly model: object;
}

type EtaTemplate = (data: object, options: RenderOptions) => string;

/** A name that a view spells out, for checking at start-up. */
export interface Mention {
  readonly kind: 'view' | 'route';
  readonly name: string;
  readonly view: string;
  readonly line: number;
}

const mention = /(?:(?<![.\w$])(layout|include)|\b(urlFor|allows))\(\s*(['"])([^'"]+)\3\s*[,)]/g;

/** Eta, with every layout and partial compiled beforehand and escaped by its own format. */
export class EtaEngine implements ViewEngine {
  readonly extension = '.eta';
  readonly mentions: Mention[] = [];
  readonly #templates = new Map<string, EtaTemplate>();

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
    this.#templates.set(name, template);
    this.#recordMentions(name, source);
    return (model) => template(model, { model });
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
      return template(data, options);
    };
  }

  #recordMentions(view: string, source: string): void {
    for (const tag of source.matchAll(/<%[\s\S]*?%>/g)) {
      const code = tag[0].replace(/\/\*[\s\S]*?\*\//g, (comment) => ' '.repeat(comment.length));
      for (const { 1: isView, 4: name = '', index } of code.matchAll(mention)) {
        const line = source.slice(0, tag.index + index).split('\n').length;
        this.mentions.push({ kind: isView ? 'view' : 'route', name, view, line });
      }
    }
  }
}
