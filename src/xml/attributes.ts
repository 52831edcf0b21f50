import type { Origin } from '../model/origin.js';
import type { OriginAt } from './positions.js';
import type { WrittenText } from './variables.js';

/**
 * An element's attributes. A large file has hundreds of thousands, so they are kept in three lists,
 * and an origin is made only when it is asked for.
 */
export class Attributes {
  constructor(
    readonly names: readonly string[],
    /** A text that is incomplete is kept with its mark. */
    private readonly values: readonly (string | WrittenText)[],
    private readonly offsets: readonly number[],
    private readonly locate: OriginAt,
  ) {}

  get size(): number {
    return this.names.length;
  }

  has(name: string): boolean {
    return this.names.includes(name);
  }

  get(name: string): WrittenText | undefined {
    const index = this.names.lastIndexOf(name);
    if (index === -1) return undefined;
    const value = this.values[index];
    return typeof value === 'string' ? { value, origin: this.originAt(index) } : value;
  }

  originAt(index: number): Origin {
    return this.locate(this.offsets[index] ?? 0);
  }
}
