import type { Message } from '../model/model.js';
import { didYouMean } from '../model/suggest.js';
import { compileMessage, type Format, type MessageValues } from './icu.js';

export type Texts = Readonly<Record<string, string>>;

/** The messages as a reader of one locale gets them. */
export class Language {
  readonly texts: Texts;
  readonly #messages = new Map<string, Message>();
  readonly #formats = new Map<string, Format>();

  /** Of two messages with one id, the later wins. `unnamedLocale` is for those without a locale. */
  constructor(
    readonly locale: string,
    messages: readonly Message[],
    private readonly unnamedLocale: string,
  ) {
    const texts: Record<string, string> = Object.create(null);
    for (const message of messages) {
      texts[message.id] = message.value;
      this.#messages.set(message.id, message);
    }
    this.texts = Object.freeze(texts);
  }

  format(id: string, values: MessageValues | undefined): string {
    let format = this.#formats.get(id);
    if (!format) this.#formats.set(id, (format = this.#compile(id)));
    return format(values);
  }

  #compile(id: string): Format {
    const message = this.#messages.get(id);
    if (!message) {
      const cure = ` Add <message id="${id}" value="…"/> to foyer.xml.`;
      throw new Error(
        `There is no message "${id}".${didYouMean(id, this.#messages.keys()) || cure}`,
      );
    }
    // A text that stands in for a missing translation keeps the plurals of its own language.
    const writtenIn = canonicalLocale(message.locale) ?? this.unnamedLocale;
    const isTranslated = languageOf(writtenIn) === languageOf(this.locale);
    return compileMessage(message, isTranslated ? this.locale : writtenIn);
  }
}

export function languageOf(locale: string): string {
  return locale.split('-')[0] ?? locale;
}

/** `de_ch` gives `de-CH`, and what is no language tag gives nothing. */
export function canonicalLocale(text: string | undefined): string | undefined {
  if (text === undefined || !/^[a-z]{2,3}([-_][\w-]{1,40})?$/i.test(text)) return undefined;
  try {
    return Intl.getCanonicalLocales(text.replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}
