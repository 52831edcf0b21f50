// What the server tells the client, and what it expects back.
//
// An event or a form POSTs its fields, as a form would, to
// `<endpoint>?foyer-binding=<binding>&foyer-page=<the page's path and query>`.
// A form is answered as any page is. A reply to an event has the header `Foyer-Reply` and is JSON,
// HTML or text, or else has `Foyer-Location` with a URL to go to. Any other answer is a failure.
//
// A GET with the header `Foyer-Fragment` gets a page without its added tags. On a page that
// answers a form, the client's own <script> has the page's URL in `data-page`.

/** One for each `<webpage>` with events or forms, in the array `self.foyerPages`. */
interface BoundPage {
  readonly contextPath: string;
  readonly endpoint: string;
  readonly loginUrl?: string;
  readonly events: readonly BoundEvent[];
  readonly forms: readonly BoundForm[];
}

/** Elements that fit all that is given. An `id` that no element has is a name. */
interface Selector {
  readonly id?: string;
  readonly name?: string;
  readonly tag?: string;
  /** The id of the form that they belong to. */
  readonly form?: string;
}

interface BoundEvent {
  /** Elements, or a path such as `window` or `navigator.connection`. */
  readonly source: Selector | string;
  readonly type: string;
  readonly sync: boolean;
  /** Absent where no method is called. */
  readonly binding?: string;
  readonly calls: readonly BoundCall[];
}

interface BoundForm {
  readonly id: string;
  readonly binding: string;
  /** The ids or names of elements, each to be posted under that key. */
  readonly fields: readonly string[];
}

/** Has a `url`, or else `value` if it is an update and `run` if it is a script. */
interface BoundCall {
  readonly type: 'update' | 'script';
  readonly target?: Selector;
  readonly attribute?: string;
  readonly value?: string;
  readonly url?: string;
  /** `read` gives the reply's value at a path; `fill` replaces each `#{path}` in a text. */
  run?(
    this: EventTarget,
    event: Event,
    reply: unknown,
    read: (path: string) => unknown,
    fill: (text: string) => string,
  ): void;
}

interface Window {
  readonly foyerPages?: readonly BoundPage[];
}
