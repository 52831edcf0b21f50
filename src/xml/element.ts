import type { Origin, Sourced } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { ValueType } from './values.js';
import type { WrittenText } from './variables.js';

interface ElementParts {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, WrittenText>;
  readonly children: readonly XmlElement[];
  /** Its origin is the element's. */
  readonly content: WrittenText;
}

/**
 * An element whose names have lost their prefixes and whose values are trimmed and have their
 * variables replaced. A method that finds a value missing or bad reports it, and gives nothing.
 */
export class XmlElement {
  readonly name: string;
  /** Without namespace declarations and the attributes of `xml:` and `xsi:`. */
  readonly attributes: ReadonlyMap<string, WrittenText>;
  readonly children: readonly XmlElement[];
  /** The element's own text and CDATA. */
  readonly text: string;
  readonly origin: Origin;
  readonly #content: WrittenText;
  readonly #problems: Problems;

  constructor(parts: ElementParts, problems: Problems) {
    this.name = parts.name;
    this.attributes = parts.attributes;
    this.children = parts.children;
    this.text = parts.content.value;
    this.origin = parts.content.origin;
    this.#content = parts.content;
    this.#problems = problems;
  }

  attribute<T>(name: string, type: ValueType<T>): Sourced<T> | undefined {
    const raw = this.attributes.get(name);
    return raw && convert(raw, type, `The attribute "${name}" of <${this.name}>`, this.#problems);
  }

  requiredAttribute<T>(name: string, type: ValueType<T>): Sourced<T> | undefined {
    if (!this.attributes.has(name)) this.#reportMissing(`the attribute "${name}"`);
    return this.attribute(name, type);
  }

  /** The element's text as a value. */
  content<T>(type: ValueType<T>): Sourced<T> | undefined {
    return convert(this.#content, type, `<${this.name}>`, this.#problems);
  }

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  child(name: string): XmlElement | undefined {
    return this.children.find((child) => child.name === name);
  }

  requiredChild(name: string): XmlElement | undefined {
    const child = this.child(name);
    if (!child) this.#reportMissing(`a <${name}> inside it`);
    return child;
  }

  #reportMissing(what: string): void {
    this.#problems.add('missing-value', this.origin, `<${this.name}> needs ${what}. Add it.`);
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
