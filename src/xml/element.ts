import type { Origin, Sourced } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { Attributes } from './attributes.js';
import type { NodeTable } from './table.js';
import type { ValueType } from './values.js';
import type { WrittenText } from './variables.js';

/**
 * An element whose names have lost their prefixes and whose values are trimmed and have their
 * variables replaced. A method that finds a value missing or bad reports it, and gives nothing.
 * It is a view of a row of the file's table, and is made anew each time that it is asked for.
 */
export class XmlElement {
  readonly name: string;
  /** Without namespace declarations and the attributes of `xml:` and `xsi:`. */
  readonly attributes: Attributes;

  constructor(
    private readonly table: NodeTable,
    private readonly row: number,
    private readonly problems: Problems,
  ) {
    this.name = table.nameAt(row);
    this.attributes = new Attributes(table, row);
  }

  /** The element's own text and CDATA. */
  get text(): string {
    const written = this.table.textAt(this.row);
    return typeof written === 'string' ? written : written.value;
  }

  get origin(): Origin {
    return this.table.originAt(this.row);
  }

  get children(): readonly XmlElement[] {
    return this.all();
  }

  get hasChildren(): boolean {
    return this.child() !== undefined;
  }

  attribute<T>(name: string, type: ValueType<T>): Sourced<T> | undefined {
    const raw = this.attributes.get(name);
    if (!raw) return undefined;
    return convert(raw, type, `The attribute "${name}" of <${this.name}>`, this.problems);
  }

  requiredAttribute<T>(name: string, type: ValueType<T>): Sourced<T> | undefined {
    if (!this.attributes.has(name)) this.#reportMissing(`the attribute "${name}"`);
    return this.attribute(name, type);
  }

  /** The element's text as a value. */
  content<T>(type: ValueType<T>): Sourced<T> | undefined {
    const written = this.table.textAt(this.row);
    const raw = typeof written === 'string' ? { value: written, origin: this.origin } : written;
    return convert(raw, type, `<${this.name}>`, this.problems);
  }

  /** The children of this name, or all of them. */
  all(name?: string): XmlElement[] {
    const found: XmlElement[] = [];
    for (let child = this.child(name); child; child = this.#childAfter(child, name)) {
      found.push(child);
    }
    return found;
  }

  /** As `all`, but one at a time, for an element that may have very many. */
  *each(name?: string): Generator<XmlElement> {
    for (let child = this.child(name); child; child = this.#childAfter(child, name)) yield child;
  }

  child(name?: string): XmlElement | undefined {
    return this.#childFrom(this.table.rowAfterAttributes(this.row), name);
  }

  requiredChild(name: string): XmlElement | undefined {
    const child = this.child(name);
    if (!child) this.#reportMissing(`a <${name}> inside it`);
    return child;
  }

  #childAfter(sibling: XmlElement, name: string | undefined): XmlElement | undefined {
    return this.#childFrom(this.table.rowAfterChildren(sibling.row), name);
  }

  #childFrom(start: number, name: string | undefined): XmlElement | undefined {
    const { table, problems } = this;
    const end = table.rowAfterChildren(this.row);
    for (let row = start; row < end; row = table.rowAfterChildren(row)) {
      if (name === undefined || table.nameAt(row) === name) {
        return new XmlElement(table, row, problems);
      }
    }
    return undefined;
  }

  #reportMissing(what: string): void {
    this.problems.add('missing-value', this.origin, `<${this.name}> needs ${what}. Add it.`);
  }
}

/** Gives nothing, after reporting the problem, if the text is not of the type. */
export function convert<T>(
  { value: text, origin, isIncomplete }: WrittenText,
  type: ValueType<T>,
  subject: string,
  problems: Problems,
): Sourced<T> | undefined {
  if (isIncomplete) return undefined;
  const value = type.parse(text);
  if (value !== undefined) return { value, origin };
  if (text === '') {
    problems.add('missing-value', origin, `${subject} is empty. ${type.cure}`);
  } else {
    problems.add('bad-value', origin, `${subject} cannot be ${quote(text)}. ${type.cure}`);
  }
  return undefined;
}

/** A file's text, on one line and short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}
