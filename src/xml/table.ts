import type { Origin } from '../model/origin.js';
import type { OriginAt } from './positions.js';
import type { WrittenText } from './variables.js';

/** A text that is incomplete is kept with its mark. */
export type StoredText = string | WrittenText;

const columns = {
  /** An index into the list of distinct names. */
  name: 0,
  offset: 1,
  /** Of an attribute, the offsets of its value. Of an element, the rows of its children. */
  start: 2,
  end: 3,
} as const;
const rowLength = Object.keys(columns).length;

/**
 * A parsed file as rows of numbers, which take a tenth of the memory that objects would. An
 * element's row is followed by those of its attributes, and then by those of its children.
 */
export class NodeTable {
  readonly #cells: Int32Array;
  #rows = 0;
  readonly #names: string[] = [];
  readonly #nameIndexes = new Map<string, number>();
  /** By row: the texts of elements, and the values that are not as the file spells them. */
  readonly #texts = new Map<number, StoredText>();

  constructor(
    private readonly xml: string,
    private readonly locate: OriginAt,
  ) {
    const mostRows = countOf('<', xml) + countOf('=', xml);
    this.#cells = new Int32Array(mostRows * rowLength);
  }

  /** Add its attributes next and close them. Then add its children, and close the element. */
  openElement(name: string, offset: number): number {
    return this.#add(name, offset, 0, 0);
  }

  closeAttributes(row: number): void {
    this.#cells[row * rowLength + columns.start] = this.#rows;
  }

  closeElement(row: number, text: StoredText): void {
    this.#cells[row * rowLength + columns.end] = this.#rows;
    if (text !== '') this.#texts.set(row, text);
  }

  addAttribute(name: string, offset: number, value: StoredText, valueOffset: number): void {
    if (typeof value === 'string' && this.xml.startsWith(value, valueOffset)) {
      this.#add(name, offset, valueOffset, valueOffset + value.length);
    } else {
      this.#texts.set(this.#add(name, offset, 0, 0), value);
    }
  }

  nameAt(row: number): string {
    return this.#names[this.#cell(row, columns.name)] ?? '';
  }

  originAt(row: number): Origin {
    return this.locate(this.#cell(row, columns.offset));
  }

  valueAt(attribute: number): StoredText {
    const end = this.#cell(attribute, columns.end);
    const asSpelt = this.xml.slice(this.#cell(attribute, columns.start), end);
    return this.#texts.get(attribute) ?? asSpelt;
  }

  textAt(element: number): StoredText {
    return this.#texts.get(element) ?? '';
  }

  rowAfterAttributes(element: number): number {
    return this.#cell(element, columns.start);
  }

  rowAfterChildren(element: number): number {
    return this.#cell(element, columns.end);
  }

  #cell(row: number, column: number): number {
    return this.#cells[row * rowLength + column] ?? 0;
  }

  #add(name: string, offset: number, start: number, end: number): number {
    const first = this.#rows * rowLength;
    this.#cells[first + columns.name] = this.#indexOf(name);
    this.#cells[first + columns.offset] = offset;
    this.#cells[first + columns.start] = start;
    this.#cells[first + columns.end] = end;
    return this.#rows++;
  }

  #indexOf(name: string): number {
    const known = this.#nameIndexes.get(name);
    if (known !== undefined) return known;
    this.#nameIndexes.set(name, this.#names.length);
    return this.#names.push(name) - 1;
  }
}

function countOf(character: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at !== -1; at = text.indexOf(character, at + 1)) count++;
  return count;
}
