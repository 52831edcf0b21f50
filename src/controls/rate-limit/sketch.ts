import { createHash, randomBytes } from 'node:crypto';

const cellCount = 2 ** 23;
const cellsPerKey = 4;
const fullCell = 0xffff;

/**
 * A count-min sketch: counts for any number of keys in 16 MiB. Keys share cells, so a count may
 * be too high, and is never too low.
 */
export class Sketch {
  readonly #cells = new Uint16Array(cellCount);
  /** Secret, so that nobody can choose keys that share another's cells. */
  readonly #salt = randomBytes(16);

  /** Gives the count with this one, which is kept unless it passes `most`. */
  add(key: string, most: number): number {
    const digest = createHash('sha256').update(this.#salt).update(key).digest();
    const places = Array.from(
      { length: cellsPerKey },
      (_, at) => digest.readUInt32LE(4 * at) % cellCount,
    );
    const count = Math.min(...places.map((place) => this.#cells[place] ?? 0)) + 1;
    if (count > fullCell) return Infinity;
    if (count > most) return count;
    for (const place of places) this.#cells[place] = Math.max(count, this.#cells[place] ?? 0);
    return count;
  }
}
