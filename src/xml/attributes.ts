import type { Origin } from '../model/origin.js';
import type { NodeTable } from './table.js';
import type { WrittenText } from './variables.js';

/** An element's attributes, in the order of the file. */
export class Attributes {
  readonly size: number;
  private readonly firstRow: number;

  constructor(
    private readonly table: NodeTable,
    elementRow: number,
  ) {
    this.firstRow = elementRow + 1;
    this.size = table.rowAfterAttributes(elementRow) - this.firstRow;
  }

  has(name: string): boolean {
    return this.#lastIndexOf(name) !== -1;
  }

  get(name: string): WrittenText | undefined {
    const index = this.#lastIndexOf(name);
    if (index === -1) return undefined;
    const value = this.table.valueAt(this.firstRow + index);
    return typeof value === 'string' ? { value, origin: this.originAt(index) } : value;
  }

  nameAt(index: number): string {
    return this.table.nameAt(this.firstRow + index);
  }

  originAt(index: number): Origin {
    return this.table.originAt(this.firstRow + index);
  }

  #lastIndexOf(name: string): number {
    let index = this.size - 1;
    while (index >= 0 && this.nameAt(index) !== name) index--;
    return index;
  }
}
