import type { IntlMessageFormat } from 'intl-messageformat';
import type { Message } from '../../model/model.js';
import { parseMessage } from '../../views/icu.js';

type Elements = ReturnType<IntlMessageFormat['getAst']>;

/** The parser's number for plain text. */
const literal = 0;

/** By message id, the values without which one of its translations cannot be formatted. */
export function valuesOfMessages(messages: readonly Message[]): Map<string, string[]> {
  // Of two messages with one id and locale, the later counts.
  const current = new Map(messages.map((message) => [`${message.locale} ${message.id}`, message]));
  const needed = new Map<string, string[]>();
  for (const message of current.values()) {
    const names = valuesIn(elementsOf(message));
    if (names.length > 0) needed.set(message.id, [...(needed.get(message.id) ?? []), ...names]);
  }
  return needed;
}

function elementsOf({ id, value }: Message): Elements {
  try {
    return value.includes('{') ? parseMessage(id, value, 'en').getAst() : [];
  } catch {
    // `it.messages` takes any text, and start-up reports one that is given to `it.t`.
    return [];
  }
}

/** A value that only some branches of a choice print is not always needed. */
function valuesIn(elements: Elements): string[] {
  return elements.flatMap((element) => {
    if (element.type === literal || !('value' in element)) return [];
    const branches = 'options' in element ? Object.values(element.options) : [];
    const [first = [], ...others] = branches.map(({ value }) => valuesIn(value));
    const inAll = first.filter((name) => others.every((names) => names.includes(name)));
    return [element.value, ...inAll];
  });
}
