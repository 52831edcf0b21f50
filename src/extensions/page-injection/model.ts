import type { Call, LinkCall, NamedCall } from '../../model/handlers.js';
import type { Origin, Sourced } from '../../model/origin.js';
import { matchesUrlPattern, type UrlPattern, type WholeRegex } from '../../model/patterns.js';
import type { UploadSettings } from '../../model/routes.js';

/** An element for the page's head. Its attributes may hold `#{contextPath}`. */
export interface HeadTag {
  readonly name: 'meta' | 'link' | 'style' | 'script';
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly text?: string;
  readonly origin: Origin;
}

/** Elements of a page, which must fit all that is given. An `id` that none has is a name. */
export interface Selector {
  readonly id?: string;
  readonly name?: string;
  readonly tag?: string;
  /** The id of the form that they belong to. */
  readonly form?: string;
}

/** What the browser does after an event: a `<call>`. It has either a `value` or a `url`. */
export interface Reaction {
  readonly type: 'update' | 'script';
  /** Without one, the element that had the event. */
  readonly target?: Selector;
  readonly attribute?: string;
  readonly value?: string;
  readonly url?: string;
  readonly origin: Origin;
}

export interface PageEvent<C = Call> {
  /** Elements, or a path such as `window` or `navigator.connection`. */
  readonly source: Selector | string;
  /** As the DOM names it: `click`. */
  readonly type: string;
  readonly sync: boolean;
  readonly call?: C;
  readonly reactions: readonly Reaction[];
  readonly origin: Origin;
}

export interface FormField {
  /** The element's id or name. */
  readonly name: string;
  /** The path of the bean's property. */
  readonly property: readonly string[];
  /** A `SimpleDateFormat` pattern. */
  readonly format?: string;
  readonly origin: Origin;
}

export interface Navigation {
  readonly url: string;
  readonly forward: boolean;
  readonly origin: Origin;
}

export interface PageForm<C = Call> {
  readonly id: string;
  readonly call: C;
  readonly fields: readonly FormField[];
  /** By outcome. */
  readonly navigations: ReadonlyMap<string, Navigation>;
  readonly origin: Origin;
}

/** What is added to the pages whose path matches. `C` is a call as named, or as linked. */
export interface PageRule<C = Call> {
  readonly uri: WholeRegex;
  /** Where given, the rule applies only to paths that also match one of these. */
  readonly within?: readonly UrlPattern[];
  readonly tags: readonly HeadTag[];
  readonly events: readonly PageEvent<C>[];
  readonly forms: readonly PageForm<C>[];
  readonly origin: Origin;
}

/** Where page events are posted, as far as a `web.xml` says. */
export interface EventEndpoint {
  eventsPath?: Sourced<string>;
  eventUploads?: Sourced<UploadSettings>;
}

export function eventsPathOf({ eventsPath }: EventEndpoint): string {
  return eventsPath?.value ?? '/vroom';
}

export function linkPageRules(rules: readonly PageRule<NamedCall>[], link: LinkCall): PageRule[] {
  return rules.map((rule) => ({
    ...rule,
    events: rule.events.map((event) => ({ ...event, call: event.call && link(event.call) })),
    forms: rule.forms.flatMap((form) => {
      const call = link(form.call);
      return call ? [{ ...form, call }] : [];
    }),
  }));
}

/** Whether the rule matches a path in any of its spellings. */
export function appliesTo({ uri, within }: PageRule, spellings: readonly string[]): boolean {
  const isWithin = (pattern: UrlPattern): boolean =>
    spellings.some((path) => matchesUrlPattern(pattern, path));
  return (within?.some(isWithin) ?? true) && spellings.some((path) => uri.exec(path));
}

/** Every method that a page of this rule can reach. */
export function callsOf(rule: PageRule): Call[] {
  return [...rule.events, ...rule.forms].flatMap(({ call }) => call ?? []);
}
