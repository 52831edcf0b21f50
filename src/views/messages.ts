import type { RequestContext } from '../http/exchange.js';
import type { Message } from '../model/model.js';
import type { MessageValues } from './icu.js';
import { canonicalLocale, Language, languageOf, type Texts } from './language.js';

/** The language of messages that name none. */
const assumedLocale = 'en';
/** Locales come from requests, so there is no end to them. */
const rememberedLocales = 100;

/** The configured messages, in the language that a request asks for or a filter sets. */
export class Messages {
  readonly #byTag = new Map<string, Language>();
  readonly #byName = new Map<string, Language>();
  readonly #byHeader = new Map<string, Language>();
  /** A message without a default text is better shown in another language than not at all. */
  readonly #defaults: readonly Message[];
  readonly #fallback: Language;

  constructor(private readonly messages: readonly Message[]) {
    const unnamed = this.#withTag('');
    this.#defaults = [...messages.toReversed(), ...unnamed];
    const first = unnamed.length === 0 ? canonicalLocale(messages[0]?.locale) : undefined;
    this.#fallback = new Language(first ?? assumedLocale, this.#defaults, assumedLocale);
    // The shorter tag comes first, so that a request for "de" gets "de" before "de-at".
    for (const tag of [...new Set(messages.map(tagOf))].sort()) {
      if (tag === '') continue;
      const locale = canonicalLocale(tag) ?? assumedLocale;
      this.#byTag.set(tag, new Language(locale, this.#layersOf(tag), assumedLocale));
    }
  }

  for(ctx: RequestContext): Texts {
    return this.#byTag.size === 0 ? this.#fallback.texts : this.#languageOf(ctx).texts;
  }

  /** Always a well-formed tag, whatever `ctx.locale` has been set to. */
  localeOf(ctx: RequestContext): string {
    return this.#languageOf(ctx).locale;
  }

  format(ctx: RequestContext, id: string, values?: MessageValues): string {
    return this.#languageOf(ctx).format(id, values);
  }

  /** The locale that `Accept-Language` chooses. */
  negotiate(ctx: RequestContext): string {
    return this.#negotiated(ctx).locale;
  }

  #languageOf(ctx: RequestContext): Language {
    const negotiated = this.#negotiated(ctx);
    // Middleware may put anything there, on this context or on the prototype of all.
    const locale: unknown = ctx.locale;
    if (locale === negotiated.locale && !Object.hasOwn(ctx, 'locale')) return negotiated;
    return this.#named(locale instanceof Intl.Locale ? locale.toString() : locale) ?? negotiated;
  }

  #negotiated(ctx: RequestContext): Language {
    if (this.#byTag.size === 0) return this.#fallback;
    if (ctx.res.getHeader('Vary') !== 'Accept-Language') ctx.vary('Accept-Language');
    const header = ctx.get('Accept-Language');
    const known = this.#byHeader.get(header);
    if (known) return known;
    const isSpoken = (locale: string): boolean =>
      this.#nearestTag(locale) !== undefined || this.#speaksFallback(locale);
    const wanted = ctx.acceptsLanguages().find(isSpoken);
    const tag = wanted && this.#nearestTag(wanted);
    return remember(this.#byHeader, header, this.#byTag.get(tag ?? '') ?? this.#fallback);
  }

  #named(given: unknown): Language | undefined {
    if (typeof given !== 'string') return undefined;
    const known = this.#byName.get(given);
    if (known) return known;
    const locale = canonicalLocale(given);
    if (locale === undefined) return undefined;
    const tag = this.#nearestTag(given.replaceAll('_', '-')) ?? this.#nearestTag(locale);
    const language =
      tag === undefined
        ? new Language(locale, this.#defaults, locale)
        : new Language(locale, this.#layersOf(tag), assumedLocale);
    return remember(this.#byName, given, language);
  }

  #nearestTag(locale: string): string | undefined {
    const wanted = locale.toLowerCase();
    if (this.#byTag.has(wanted)) return wanted;
    return [...this.#byTag.keys()].find((tag) => languageOf(tag) === languageOf(wanted));
  }

  /** Whoever prefers English does not get their second choice in place of the unnamed messages. */
  #speaksFallback(locale: string): boolean {
    return languageOf(locale.toLowerCase()) === this.#fallback.locale;
  }

  #layersOf(tag: string): Message[] {
    return [...this.#defaults, ...this.#withTag(languageOf(tag)), ...this.#withTag(tag)];
  }

  #withTag(tag: string): Message[] {
    return this.messages.filter((message) => tagOf(message) === tag);
  }
}

function remember(known: Map<string, Language>, key: string, language: Language): Language {
  if (known.size === rememberedLocales) known.clear();
  known.set(key, language);
  return language;
}

function tagOf({ locale = '' }: Message): string {
  return locale.toLowerCase().replaceAll('_', '-');
}
