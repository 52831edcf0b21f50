import type { IntlMessageFormat } from 'intl-messageformat';
import { scalars } from '../binding/scalars.js';
import type { Message } from '../model/model.js';
import { messageOf, type Problems } from '../model/problems.js';
import { loadMessageFormat } from '../packages.cjs';

export type MessageValues = Readonly<Record<string, unknown>>;
export type Format = (values: MessageValues | undefined) => string;

const dateFormat = /\{\s*([^\s{},]+)\s*,\s*date\b/g;
const formatted = /\{\s*([^\s{},]+)\s*,\s*(date|time|number|plural|selectordinal)\b/g;
/** It may be there to catch `null`. */
const choice = /\{\s*([^\s{},]+)\s*,\s*select\s*,/g;
const timeFormat = /,\s*(time\b|date\s*,\s*::[^}]*[hHjJkK])/;
const dayMs = 24 * 60 * 60 * 1000;
/** Two apostrophes stand for one, so only an odd number of them quotes the brace. */
const quotedValue = /(?<!')(?:'')*'\{\s*(\p{L}[\p{L}\d_]*)\s*[,}]/u;

/** Throws where the text is not in ICU syntax. A plain text does not load the library. */
export function compileMessage({ id, value }: Message, locale: string): Format {
  if (!/[{}]|''/.test(value)) return () => value;
  const formatter = parseMessage(id, value, locale);
  const showsTime = timeFormat.test(value);
  const days = showsTime ? [] : Array.from(value.matchAll(dateFormat), ([, name = '']) => name);
  const chosen = Array.from(value.matchAll(choice), ([, name]) => name);
  const typed = [...value.matchAll(formatted)];
  return (given) => {
    try {
      const values = typed.reduce((all, match) => withFormattable(all, match, chosen), given);
      // An object among the values makes the result a list of pieces.
      const text = formatter.format<unknown>(days.reduce(withLocalDay, values));
      return Array.isArray(text) ? text.join('') : String(text);
    } catch (error) {
      const missing = /variable "(.*?)" was not provided/.exec(messageOf(error))?.[1];
      const cause = missing ? `needs a value for "${missing}"` : `failed: ${messageOf(error)}`;
      throw new Error(`The message "${id}" ${cause}.`, { cause: error });
    }
  };
}

/** `Intl` prints `null` as 1970 or 0 and `undefined` as today, and refuses a date that is text. */
function withFormattable(
  values: MessageValues | undefined,
  [, name = '', format]: RegExpMatchArray,
  chosen: readonly unknown[],
): MessageValues | undefined {
  const { [name]: value, ...others } = values ?? {};
  if (value === undefined || value === null) return chosen.includes(name) ? values : others;
  const isDateText = typeof value === 'string' && (format === 'date' || format === 'time');
  return isDateText ? { ...others, [name]: scalars.date.convert(value) ?? value } : values;
}

/** A form reads a day as midnight in UTC, which west of Greenwich is the day before. */
function withLocalDay(values: MessageValues | undefined, name: string): MessageValues | undefined {
  const date = values?.[name];
  if (!(date instanceof Date) || date.getTime() % dayMs !== 0) return values;
  const day = new Date(2000, 0, 1, 12);
  day.setFullYear(date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate());
  return { ...values, [name]: day };
}

export function warnOfQuotedValues(messages: readonly Message[], problems: Problems): void {
  for (const { id, value, origin } of messages) {
    const name = quotedValue.exec(value)?.[1];
    if (name === undefined) continue;
    const message = `In the message "${id}", the apostrophe before {${name}} makes it plain text, so no value is put in. Write each apostrophe twice, as in ''{${name}}''. To show the braces, write '{'${name}'}'.`;
    problems.add('no-effect', origin, message);
  }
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
