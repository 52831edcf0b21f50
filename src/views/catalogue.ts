import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Origin } from '../model/origin.js';
import { messageOf, type Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import { formatOf, type Template, type ViewEngine, type ViewFormat } from './engine.js';
import type { EtaEngine, Mention } from './eta-engine.js';

export interface View {
  readonly name: string;
  readonly format: ViewFormat;
  readonly template: Template;
}

export interface HelperCall extends Pick<Mention, 'kind' | 'name'> {
  readonly origin: Origin;
}

/** Every view of the application, compiled, by name. */
export class ViewCatalogue {
  readonly #views = new Map<string, View>();
  readonly #pageFolders = new Set<string>();
  /** The routes and named URLs that views link to by a literal name. */
  readonly links: { readonly name: string; readonly origin: Origin }[] = [];
  /** The literal names that views with `@model` give to their helpers. */
  readonly helperCalls: HelperCall[] = [];
  uses: EtaEngine['uses'] = { model: false, forms: false };

  static async load(
    folder: string,
    given: ViewEngine | undefined,
    problems: Problems,
  ): Promise<ViewCatalogue> {
    const catalogue = new ViewCatalogue();
    if (!existsSync(folder)) return catalogue;
    if (given) {
      catalogue.#compileAll(folder, given, problems);
    } else {
      const { EtaEngine } = await import('./eta-engine.js');
      const eta = new EtaEngine(folder);
      catalogue.#compileAll(folder, eta, problems);
      catalogue.#checkMentions(eta, problems);
      catalogue.uses = eta.uses;
    }
    return catalogue;
  }

  get(name: string): View | undefined {
    return this.#views.get(name);
  }

  /** A sentence that helps to correct an unknown name. */
  hintFor(name: string): string {
    const bare = name.replace(/^\/?(views\/)?|\.(eta|html)$/g, '');
    return didYouMean(bare, this.#views.keys()) || ` Create it in views/, as ${bare}.eta.`;
  }

  /** The page that `/about` or `/about.jsp` names. */
  findPage(path: string): string | undefined {
    return this.#views.get(`pages${path.replace(/\.jsp$/, '')}`)?.name;
  }

  hasPageFolder(path: string): boolean {
    return this.#pageFolders.has(`pages${path}`);
  }

  /** The view that a target such as `/WEB-INF/list.jsp` names: a page first, then any other. */
  findTarget(path: string): string | undefined {
    const name = viewNameOf(path);
    return (this.#views.get(`pages/${name}`) ?? this.#views.get(name))?.name;
  }

  #compileAll(folder: string, engine: ViewEngine, problems: Problems): void {
    const extension = engine.extension.replace(/^\.?/, '.');
    for (const found of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()) {
      const path = found.replaceAll(sep, '/');
      const file = join(folder, found);
      if (/(^|\/)\./.test(path)) continue;
      if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
        this.#pageFolders.add(path);
      } else if (path.endsWith(extension)) {
        const name = path.slice(0, -extension.length);
        const template = compile(engine, file, { file: `views/${path}` }, problems);
        this.#views.set(name, { name, format: formatOf(name), template });
      }
    }
  }

  #namesBeside(view: string): string[] {
    const folder = view.slice(0, view.lastIndexOf('/') + 1);
    const beside = [...this.#views.keys()].filter((name) => name.startsWith(folder));
    return beside.map((name) => name.slice(folder.length));
  }

  #checkMentions(eta: EtaEngine, problems: Problems): void {
    for (const { kind, name, view, line } of eta.mentions) {
      const origin = { file: `views/${view}${eta.extension}`, line };
      const bare = name.replace(/^[./]+/, '');
      if (kind === 'route') {
        this.links.push({ name, origin });
      } else if (kind !== 'view') {
        this.helperCalls.push({ kind, name, origin });
      } else if (eta.resolve(name, view) === undefined && !this.#views.has(bare)) {
        const hint = didYouMean(name, this.#namesBeside(view)) || this.hintFor(bare);
        problems.add('unknown-view', origin, `There is no view "${name}".${hint}`);
      }
    }
  }
}

export function viewNameOf(target: string): string {
  return target.replace(/^\/?(WEB-INF\/)?/, '').replace(/\.jspf?$/, '');
}

function compile(engine: ViewEngine, file: string, origin: Origin, problems: Problems): Template {
  try {
    return engine.compile(file);
  } catch (error) {
    // Eta appends the generated code below a rule of equal signs.
    const cause = messageOf(error)
      .split(/\n=+\n/)[0]
      ?.replace(/\s+/g, ' ');
    problems.add('bad-view', origin, `The view does not compile: ${cause}. Check its tags.`);
    return () => Promise.reject(error);
  }
}
