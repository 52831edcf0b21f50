import { replaceAccessor } from '../http/accessors.js';
import type { RequestContext } from '../http/exchange.js';
import type { Links } from '../routing/links.js';
import type { Messages } from './messages.js';
import {
  modelViewHelperNames,
  type FormOptions,
  type ModelViewHelpers,
  type ViewForm,
} from './scope.js';
import { scriptJson } from './script-json.js';

/** What the helpers need of one configuration. Each part is loaded only if a view may use it. */
export interface ModelViewParts {
  /** The URL of a static file, below the context path. */
  assetUrl(path: string): string;
  readonly formFor?: (caller: FormCaller, routeId: string, options?: FormOptions) => ViewForm;
}

/** One rendering of a view, with its layouts and partials. */
export interface Page {
  readonly ctx: RequestContext;
  readonly links: Links;
  readonly messages: Messages;
  readonly parts: ModelViewParts;
  /** In a second rendering, what `findSentForm` gave after the first. */
  readonly sentForm?: number;
  controls?: PageControls;
}

/** What the forms of a page share. */
export interface PageControls {
  readonly ids: Set<string>;
  hasFocus: boolean;
  /** Where only hidden fields tell forms apart, the index of the one that was sent, or -1. */
  findSentForm(): number | undefined;
}

/** The template that asks for a form. */
export interface FormCaller {
  readonly page: Page;
  readonly scope: { readonly errors?: unknown; readonly values?: unknown };
  /** Renders `views/foyer/field.eta`, if the application has one. */
  readonly renderField: ((data: object) => string) | undefined;
}

/**
 * The `it` of a template with `@model`. The helpers are on the prototype, which Eta's spread leaves
 * behind, so they do not reach a layout or a partial without `@model`.
 */
export class ModelScope implements ModelViewHelpers {
  readonly #page: Page;
  readonly #renderField: FormCaller['renderField'];

  constructor(data: object, page: Page, renderField: FormCaller['renderField']) {
    this.#page = page;
    this.#renderField = renderField;
    Object.assign(this, data);
    const user = 'user' in this || Object.getOwnPropertyDescriptor(data, 'user');
    if (typeof user === 'object') Object.defineProperty(this, 'user', user);
  }

  get json(): ModelViewHelpers['json'] {
    return scriptJson;
  }

  get asset(): ModelViewHelpers['asset'] {
    const { ctx, links, parts } = this.#page;
    return (path) => links.urlOf(ctx, { url: parts.assetUrl(path), rewrite: false, origin: {} });
  }

  get t(): ModelViewHelpers['t'] {
    const { ctx, messages } = this.#page;
    return (id, values) => messages.format(ctx, id, values);
  }

  get locale(): string {
    return this.#page.messages.localeOf(this.#page.ctx);
  }

  get formFor(): ModelViewHelpers['formFor'] {
    const page = this.#page;
    const caller = { page, scope: this as object, renderField: this.#renderField };
    return (routeId, options) => {
      if (!page.parts.formFor) {
        throw new Error('Write it.formFor in the view that builds the form.');
      }
      return page.parts.formFor(caller, routeId, options);
    };
  }
}

// A field of the state or the model takes the place of the helper with its name.
for (const name of modelViewHelperNames) {
  Object.defineProperty(ModelScope.prototype, name, {
    set(this: object, value: unknown) {
      replaceAccessor(this, name, value);
    },
  });
}

/** The helpers' names that a model of this type cannot have, as far as its text tells. */
export function namesOutside(type: string): string[] {
  const isSpelledOut = /^\s*(\{[^]*\}|object)\s*$/.test(type);
  const isKey = (name: string): boolean =>
    new RegExp(String.raw`(?<![\w$])${name}['"]?\s*\??\s*[:(]`).test(type);
  return isSpelledOut ? modelViewHelperNames.filter((name) => !isKey(name)) : [];
}
