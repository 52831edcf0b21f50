/** A set of characters, as sorted and separate ranges of code points, both ends included. */
export type Ranges = readonly (readonly [number, number])[];

const lastCodePoint = 0x10ffff;

export const anyCharacter: Ranges = [[0, lastCodePoint]];

export function single(codePoint: number): Ranges {
  return [[codePoint, codePoint]];
}

/** Reads characters and ranges such as `a-z_`. */
export function rangesOf(text: string): Ranges {
  const parts = [...text.matchAll(/(.)(?:-(.))?/gs)];
  return union(parts.map(([, from = '', to = from]) => [from.charCodeAt(0), to.charCodeAt(0)]));
}

export function union(...sets: Ranges[]): Ranges {
  const merged: [number, number][] = [];
  for (const [from, to] of sets.flat().sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && from <= last[1] + 1) last[1] = Math.max(last[1], to);
    else merged.push([from, to]);
  }
  return merged;
}

export function complement(set: Ranges): Ranges {
  const gaps: [number, number][] = [];
  let next = 0;
  for (const [from, to] of set) {
    if (from > next) gaps.push([next, from - 1]);
    next = to + 1;
  }
  return next > lastCodePoint ? gaps : [...gaps, [next, lastCodePoint]];
}

export function intersection(...sets: Ranges[]): Ranges {
  return complement(union(...sets.map(complement)));
}

/** Adds the other case of each letter: of ASCII letters only, unless `unicode` is set. */
export function inAnyCase(set: Ranges, unicode: boolean): Ranges {
  if (unicode) return union(set, charactersMatching(nativeClass(set), 'i'));
  const shifted = (letters: string, by: number): Ranges =>
    intersection(set, rangesOf(letters)).map(([from, to]) => [from + by, to + by]);
  return union(set, shifted('A-Z', 32), shifted('a-z', -32));
}

/** The set as a class of a JavaScript RegExp with the `u` flag. */
export function nativeClass(set: Ranges): string {
  const escape = (codePoint: number): string => `\\u{${codePoint.toString(16)}}`;
  return `[${set.map(([from, to]) => `${escape(from)}-${escape(to)}`).join('')}]`;
}

/** Asks JavaScript's own Unicode tables which characters a class holds. */
export function charactersMatching(source: string, flags = ''): Ranges {
  const runs = new RegExp(`${source}+`, `gu${flags}`);
  // A block never holds both halves of a surrogate pair, nor characters of different widths.
  const blockSize = 0x400;
  const block = new Array<number>(blockSize);
  const found: [number, number][] = [];
  for (let first = 0; first < lastCodePoint; first += blockSize) {
    for (let offset = 0; offset < blockSize; offset++) block[offset] = first + offset;
    const width = first > 0xffff ? 2 : 1;
    for (const run of String.fromCodePoint(...block).matchAll(runs)) {
      const from = first + run.index / width;
      found.push([from, from + run[0].length / width - 1]);
    }
  }
  return union(found);
}
