import type { Origin } from '../model/origin.js';

/** Gives the place of an offset in a text whose lines end in `\n`. */
export type OriginAt = (offset: number) => Origin;

export function locatorFor(file: string, text: string): OriginAt {
  const lineStarts = [0];
  for (let end = text.indexOf('\n'); end !== -1; end = text.indexOf('\n', end + 1)) {
    lineStarts.push(end + 1);
  }
  const startOf = (index: number): number => lineStarts[index] ?? Infinity;

  // Offsets are mostly asked for in the order of the file, so the last answer is tried first.
  let index = 0;
  return (offset) => {
    if (offset < startOf(index) || offset >= startOf(index + 1)) {
      index = lastAtOrBelow(lineStarts, offset);
    }
    return { file, line: index + 1, column: offset - startOf(index) + 1 };
  };
}

function lastAtOrBelow(ascending: readonly number[], limit: number): number {
  let low = 0;
  let high = ascending.length;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if ((ascending[middle] ?? Infinity) <= limit) low = middle;
    else high = middle;
  }
  return low;
}
