import type { Origin, Sourced } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { Attributes } from './attributes.js';
import type { OriginAt } from './positions.js';
import type { ValueType } from './values.js';
import type { WrittenText } from './variables.js';

/** The file that an element is in. */
export interface XmlSource {
  readonly locate: OriginAt;
  readonly problems: Problems;
}

/**
 * An element whose names have lost their prefixes and whose values are trimmed and have their
 * variables replaced. A method that finds a value missing or bad reports it, and gives nothing.
 */
export class XmlElement {
  constructor(
    readonly name: string,
    /** Without namespace declarations and the attributes of `xml:` and `xsi:`. */
    readonly attributes: Attributes,
    readonly children: readonly XmlElement[],
    /** A text that is incomplete is kept with its mark. */
    private readonly written: string | WrittenText,
    private readonly offset: number,
    private readonly source: XmlSource,
  ) {}

  /** The element's own text and CDATA. */
  get text(): string {
    return typeof this.written === 'string' ? this.written : this.written.value;
  }

  get origin(): Origin {
    return this.source.locate(this.offset);
  }

  attribute<T>(name: string, type: ValueType<T>): Sourced<T> | undefined {
    const raw = this.attributes.get(name);
    if (!raw) return undefined;
    return convert(raw, type, `The attribute "${name}" of <${this.name}>`, this.source.problems);
  }

  requiredAttribute<T>(name: string, type: ValueType<T>): Sourced<T> | undefined {
    if (!this.attributes.has(name)) this.#reportMissing(`the attribute "${name}"`);
    return this.attribute(name, type);
  }

  /** The element's text as a value. */
  content<T>(type: ValueType<T>): Sourced<T> | undefined {
    const { written, origin } = this;
    const raw = typeof written === 'string' ? { value: written, origin } : written;
    return convert(raw, type, `<${this.name}>`, this.source.problems);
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
    this.source.problems.add('missing-value', this.origin, `<${this.name}> needs ${what}. Add it.`);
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
