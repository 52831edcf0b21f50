import type { Logger } from '../http/logger.js';
import type { StoredValues } from './store.js';

/** Parses a session's values. One that is damaged counts as absent, and is logged. */
export class StoredReader {
  /** The keys whose values could not be read, and which the next save removes. */
  damaged: Set<string> | undefined;
  readonly #logger: Logger;

  constructor(
    readonly values: StoredValues,
    logger: Logger,
  ) {
    this.#logger = logger;
  }

  read<T = unknown>(key: string, hasShape?: (value: unknown) => value is T): T | undefined {
    const text = this.values.get(key);
    return text === undefined ? undefined : this.parse(key, text, hasShape);
  }

  /** Like `read`, for a caller that has the text. */
  parse<T = unknown>(
    key: string,
    text: string,
    hasShape?: (value: unknown) => value is T,
  ): T | undefined {
    if (this.damaged?.has(key)) return undefined;
    try {
      const value: unknown = JSON.parse(text);
      if (!hasShape || hasShape(value)) return value as T;
    } catch {
      // The parser's message quotes the value, which does not belong in the log.
    }
    (this.damaged ??= new Set()).add(key);
    this.#logger.warn({ key }, 'A value of a stored session is damaged, and counts as absent.');
    return undefined;
  }
}
