import { extensionOf, type UrlPattern } from '../model/patterns.js';

/** Items by servlet-style pattern, for finding all that match a path without trying each. */
export class PatternIndex<T> {
  readonly #exact = new Map<string, number[]>();
  readonly #prefixes = new Map<string, number[]>();
  readonly #extensions = new Map<string, number[]>();
  readonly #prefixLengths: readonly number[];

  constructor(
    private readonly items: readonly T[],
    patternOf: (item: T) => UrlPattern,
  ) {
    for (const [position, item] of items.entries()) {
      const [positions, key] = this.#placeOf(patternOf(item));
      positions.set(key, [...(positions.get(key) ?? []), position]);
    }
    this.#prefixLengths = [...new Set([...this.#prefixes.keys()].map(({ length }) => length))];
  }

  /** The items that match any of the paths, in the order in which they were given. */
  matching(paths: readonly string[]): T[] {
    const found: number[] = [];
    for (const path of paths) {
      collect(found, this.#exact.get(path));
      if (this.#extensions.size > 0) collect(found, this.#extensions.get(extensionOf(path) ?? ''));
      for (const length of this.#prefixLengths) {
        const endsSegment = path.length === length || path[length] === '/';
        if (endsSegment) collect(found, this.#prefixes.get(path.slice(0, length)));
      }
    }
    if (found.length === 0) return [];
    return [...new Set(found)].sort((a, b) => a - b).map((position) => this.items[position] as T);
  }

  #placeOf(pattern: UrlPattern): [Map<string, number[]>, string] {
    if (pattern.kind === 'exact') return [this.#exact, pattern.path];
    if (pattern.kind === 'extension') return [this.#extensions, pattern.extension];
    return [this.#prefixes, pattern.kind === 'prefix' ? pattern.prefix : ''];
  }
}

function collect(found: number[], positions: readonly number[] | undefined): void {
  if (positions) found.push(...positions);
}
