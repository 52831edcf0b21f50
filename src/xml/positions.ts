import type { Origin } from '../model/origin.js';

/** Gives the place of an offset in a text whose lines end in `\n`. */
export type Locate = (offset: number) => Origin;

export function locatorFor(file: string, text: string): Locate {
  const lineStarts = [0];
  for (let end = text.indexOf('\n'); end !== -1; end = text.indexOf('\n', end + 1)) {
    lineStarts.push(end + 1);
  }
  const startOf = (index: number): number => lineStarts[index] ?? Infinity;

  // Offsets are asked for in the order of the file, so the search goes on from the last answer.
  let index = 0;
  return (offset) => {
    while (offset < startOf(index)) index--;
    while (offset >= startOf(index + 1)) index++;
    return { file, line: index + 1, column: offset - startOf(index) + 1 };
  };
}
