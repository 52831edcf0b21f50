import type { RequestContext } from '../http/exchange.js';
import type { Message } from '../model/model.js';

type Texts = Readonly<Record<string, string>>;

/** The configured messages, in the language that a request asks for. */
export class Messages {
  readonly #byLocale = new Map<string, Texts>();
  readonly #fallback: Texts;

  constructor(messages: readonly Message[]) {
    const inLocale = (locale: string): Message[] =>
      messages.filter((message) => tagOf(message) === locale);
    // A message without a default text is better shown in another language than not at all.
    const defaults = [...messages.toReversed(), ...inLocale('')];
    this.#fallback = textsOf(defaults);
    // The shorter tag comes first, so that a request for "de" gets "de" before "de-at".
    for (const locale of [...new Set(messages.map(tagOf))].sort()) {
      const language = locale.split('-')[0] ?? locale;
      const layers = [...defaults, ...inLocale(language), ...inLocale(locale)];
      if (locale !== '') this.#byLocale.set(locale, textsOf(layers));
    }
  }

  for(ctx: RequestContext): Texts {
    if (this.#byLocale.size === 0) return this.#fallback;
    ctx.vary('Accept-Language');
    for (const wanted of ctx.acceptsLanguages().map((tag) => tag.toLowerCase())) {
      const texts = this.#byLocale.get(wanted) ?? this.#ofLanguage(wanted.split('-')[0]);
      if (texts) return texts;
    }
    return this.#fallback;
  }

  #ofLanguage(language: string | undefined): Texts | undefined {
    return [...this.#byLocale].find(([locale]) => locale.split('-')[0] === language)?.[1];
  }
}

function tagOf({ locale = '' }: Message): string {
  return locale.toLowerCase().replaceAll('_', '-');
}

function textsOf(messages: readonly Message[]): Texts {
  const texts: Record<string, string> = Object.create(null);
  for (const { id, value } of messages) texts[id] = value;
  return Object.freeze(texts);
}
