import type { IntlMessageFormat } from 'intl-messageformat';
import type { Message } from '../model/model.js';
import { messageOf } from '../model/problems.js';
import { loadMessageFormat } from '../packages.cjs';

export type MessageValues = Readonly<Record<string, unknown>>;
export type Format = (values: MessageValues | undefined) => string;

/** Throws where the text is not in ICU syntax. A plain text does not load the library. */
export function compileMessage({ id, value }: Message, locale: string): Format {
  if (!/[{}]|''/.test(value)) return () => value;
  const formatter = parseMessage(id, value, locale);
  return (values) => {
    try {
      // An object among the values makes the result a list of pieces.
      const text = formatter.format<unknown>(values);
      return Array.isArray(text) ? text.join('') : String(text);
    } catch (error) {
      const missing = /variable "(.*?)" was not provided/.exec(messageOf(error))?.[1];
      const cause = missing ? `needs a value for "${missing}"` : `failed: ${messageOf(error)}`;
      throw new Error(`The message "${id}" ${cause}.`, { cause: error });
    }
  };
}

export function parseMessage(id: string, text: string, locale: string): IntlMessageFormat {
  const library = loadMessageFormat();
  try {
    return new library.IntlMessageFormat(text, locale, undefined, { ignoreTag: true });
  } catch (error) {
    const cause = messageOf(error).toLowerCase().replaceAll('_', ' ');
    throw new Error(
      `The message "${id}" is not in ICU syntax: ${cause}. Write a literal brace as '{'.`,
      { cause: error },
    );
  }
}
