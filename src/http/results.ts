import type { State } from './context.js';
import type { CheckedView, NamedFields, SuppliedByFoyer, WhenDeclared } from './declared.js';

export interface ResultOptions {
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string | string[]>>;
}

export type ResultData =
  | { readonly kind: 'view'; name: string; model: object; options?: ResultOptions }
  | { readonly kind: 'json'; value: unknown; options?: ResultOptions }
  | { readonly kind: 'text'; value: string; options?: ResultOptions }
  | { readonly kind: 'redirect'; url: string; ignored: unknown }
  | { readonly kind: 'back'; fallback: string | undefined }
  | { readonly kind: 'forward'; path: string }
  | { readonly kind: 'events'; source: AsyncIterable<unknown> };

/** What `view()`, `redirect()` and the like give a handler to return. */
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

export function json(value: unknown, options?: ResultOptions): Result {
  return new Result({ kind: 'json', value, options });
}

export function text(value: string, options?: ResultOptions): Result {
  return new Result({ kind: 'text', value, options });
}

/** 302 after GET, 303 after other methods. The URL is taken as it is. */
export function redirect(url: string): Result;
export function redirect(url: unknown, ignored?: unknown): Result {
  if (typeof url !== 'string' && !(url instanceof URL)) {
    const cure = 'For another status, set ctx.status first.';
    throw new TypeError(`redirect() takes a URL, and got ${String(url)}. ${cure}`);
  }
  return new Result({ kind: 'redirect', url: String(url), ignored });
}

/** Redirects to the page that the request came from, if that is on this site. */
export function back(fallback?: string): Result {
  return new Result({ kind: 'back', fallback });
}

/** Dispatches again inside the server, to a path below the context path. */
export function forward(path: string): Result {
  return new Result({ kind: 'forward', path });
}

/** Server-sent events: a string is sent as it is, `{ data, event?, id?, retry? }` as that event. */
export function events(source: AsyncIterable<unknown>): Result {
  return new Result({ kind: 'events', source });
}
