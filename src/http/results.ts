import type { Context, State } from './context.js';
import type { CheckedView, NamedFields, SuppliedByFoyer, WhenDeclared } from './declared.js';

export interface ResultOptions {
  /** The HTTP status, such as 201. */
  readonly status?: number;
  /** Response headers to set. */
  readonly headers?: Readonly<Record<string, string | string[]>>;
}

export type ResultData =
  | { readonly kind: 'view'; name: string; model: object; options?: ResultOptions }
  | { readonly kind: 'json'; value: unknown; options?: ResultOptions }
  | { readonly kind: 'text'; value: string; options?: ResultOptions }
  | { readonly kind: 'redirect'; url: string; ignored: unknown }
  | { readonly kind: 'back'; fallback: string | undefined }
  | { readonly kind: 'forward'; path: string }
  | { readonly kind: 'socket'; accept: (ctx: Context) => void }
  | { readonly kind: 'events'; source: AsyncIterable<unknown> };

/** The return type of `view()`, `json()`, `redirect()` and the other result functions. */
export class Result {
  readonly #data: ResultData;

  constructor(data: ResultData) {
    this.#data = data;
  }

  static dataOf(result: Result): ResultData {
    return result.#data;
  }
}

/** What a view has before it is given a model. */
export type Supplied = Omit<SuppliedByFoyer, keyof NamedFields<State>> & NamedFields<State>;

/** Renders `views/<name>.eta`, which sees the model as `it`. */
export const view: WhenDeclared<
  CheckedView<Supplied, ResultOptions, Result>,
  (name: string, model?: object, options?: ResultOptions) => Result
> = (name, model = {}, options) => new Result({ kind: 'view', name, model, options });

/** Sends the value as JSON. */
export function json(value: unknown, options?: ResultOptions): Result {
  return new Result({ kind: 'json', value, options });
}

/** Sends the string as plain text. A bare string that a handler returns names a view or a URL. */
export function text(value: string, options?: ResultOptions): Result {
  return new Result({ kind: 'text', value, options });
}

/** Redirects, with 302 after GET and HEAD and 303 otherwise. Build the URL with `ctx.urlFor`. */
export function redirect(url: string): Result;
export function redirect(url: unknown, ignored?: unknown): Result {
  if (typeof url !== 'string' && !(url instanceof URL)) {
    const cure = 'For another status, set ctx.status first.';
    throw new TypeError(`redirect() takes a URL, and got ${String(url)}. ${cure}`);
  }
  return new Result({ kind: 'redirect', url: String(url), ignored });
}

/**
 * Redirects to the page that the request came from. If that is not on this site, redirects to
 * `fallback` or to the application's root.
 */
export function back(fallback?: string): Result {
  return new Result({ kind: 'back', fallback });
}

/** Hands the request to another path, without a redirect. Leave out the context path. */
export function forward(path: string): Result {
  return new Result({ kind: 'forward', path });
}

/** Sends server-sent events. Yield a string, or `{ data, event?, id?, retry? }`. */
export function events(source: AsyncIterable<unknown>): Result {
  return new Result({ kind: 'events', source });
}
