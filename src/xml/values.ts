/** How the trimmed text of an attribute or an element becomes a value. */
export interface ValueType<T> {
  /** Gives nothing if the text is not such a value. */
  parse(text: string): T | undefined;
  /** A sentence that says what to write instead. */
  readonly cure: string;
}

/** Any text but the empty one. */
export const text: ValueType<string> = {
  parse: (value) => value || undefined,
  cure: 'Give it a value.',
};

export const textOrEmpty: ValueType<string> = { parse: (value) => value, cure: '' };

export const boolean: ValueType<boolean> = {
  parse: (value) => (/^(true|false)$/i.test(value) ? value.toLowerCase() === 'true' : undefined),
  cure: 'Write true or false.',
};

export function integer(range?: { min: number; max: number }): ValueType<number> {
  const { min, max } = range ?? { min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER };
  return {
    parse(value) {
      const number = Number(value);
      return /^[+-]?\d+$/.test(value) && number >= min && number <= max ? number : undefined;
    },
    cure: range ? `Write a whole number from ${min} to ${max}.` : 'Write a whole number.',
  };
}

/** One of these words, in any case. */
export function oneOf<const T extends string>(...words: readonly T[]): ValueType<T> {
  return {
    parse: (value) => words.find((word) => word.toLowerCase() === value.toLowerCase()),
    cure: `Write one of: ${words.join(', ')}.`,
  };
}

/** The items between commas, each once. Nothing if there is none. */
export function listOf(value: string): string[] | undefined {
  const items = new Set(value.split(',').map((item) => item.trim()));
  items.delete('');
  return items.size > 0 ? [...items] : undefined;
}
