import { parseXml, XmlElement as ParsedElement, XmlText } from '@rgrove/parse-xml';
import { none } from '../model/groups.js';
import type { Problems } from '../model/problems.js';
import { Attributes } from './attributes.js';
import { XmlElement, type XmlSource } from './element.js';
import type { Fragment } from './outline.js';
import type { OriginAt } from './positions.js';
import { resolveText, type WrittenText } from './variables.js';

const ignoredAttribute = /^(xmlns$|xmlns:|xml:|xsi:)|:(noNamespaceS|s)chemaLocation$/;

/** Turns the parser's nodes into Foyer's elements, which take a fraction of their memory. */
export class ElementBuilder implements XmlSource {
  /** Elements with the same attributes share one list of their names. */
  readonly #nameLists = new Map<string, readonly string[]>();
  readonly #noAttributes: Attributes;

  constructor(
    private readonly xml: string,
    readonly locate: OriginAt,
    readonly problems: Problems,
  ) {
    this.#noAttributes = new Attributes(none, none, none, locate);
  }

  /** Joins the pieces into one root element. Throws the parser's error. */
  rootOf(pieces: Iterable<Fragment>): XmlElement | undefined {
    let first: { root: ParsedElement; attributes: Attributes } | undefined;
    const children: XmlElement[] = [];
    let text = '';
    for (const { xml, shift } of pieces) {
      const { root } = parseXml(xml, { includeOffsets: true });
      if (!root) return undefined;
      first ??= { root, attributes: this.#attributesOf(root, shift) };
      for (const child of this.#childrenOf(root, shift)) children.push(child);
      text += ownTextOf(root);
    }
    if (!first) return undefined;
    const { name, start } = first.root;
    const content = this.#resolve(text, start);
    return new XmlElement(withoutPrefix(name), first.attributes, children, content, start, this);
  }

  #elementOf(parsed: ParsedElement, shift: number): XmlElement {
    const start = parsed.start + shift;
    const attributes = this.#attributesOf(parsed, shift);
    const children = this.#childrenOf(parsed, shift);
    const content = this.#resolve(ownTextOf(parsed), start);
    return new XmlElement(withoutPrefix(parsed.name), attributes, children, content, start, this);
  }

  #childrenOf({ children }: ParsedElement, shift: number): readonly XmlElement[] {
    const elements = children.filter((node) => node instanceof ParsedElement);
    return elements.length === 0 ? none : elements.map((node) => this.#elementOf(node, shift));
  }

  #attributesOf(parsed: ParsedElement, shift: number): Attributes {
    const { xml, locate, problems } = this;
    const names: string[] = [];
    const seen = new Set<string>();
    const values: (string | WrittenText)[] = [];
    const offsets: number[] = [];
    // The parser gives attributes in their order but without offsets, so the tag is walked again.
    let offset = parsed.start + shift + parsed.name.length + 1;
    for (const fullName in parsed.attributes) {
      const start = xml.indexOf(fullName, offset);
      offset = endOfValue(xml, start);
      if (ignoredAttribute.test(fullName)) continue;

      const name = withoutPrefix(fullName);
      if (seen.has(name)) {
        const message = `The attribute "${name}" is given twice. Remove one.`;
        problems.add('bad-xml', locate(start), message);
      }
      seen.add(name);
      names.push(name);
      values.push(this.#resolve(parsed.attributes[fullName] ?? '', start));
      offsets.push(start);
    }
    if (seen.size === 0) return this.#noAttributes;
    // A list that grew by `push` has room to spare, and its copy has none.
    return new Attributes(this.#shared(names), values.slice(), offsets.slice(), locate);
  }

  #shared(names: readonly string[]): readonly string[] {
    const key = names.join(' ');
    const known = this.#nameLists.get(key);
    if (!known) this.#nameLists.set(key, names);
    return known ?? names;
  }

  #resolve(written: string, offset: number): string | WrittenText {
    if (!written.includes('${')) return written.trim();
    const resolved = resolveText(written, this.locate(offset), this.problems);
    return resolved.isIncomplete ? resolved : resolved.value;
  }
}

function ownTextOf({ children }: ParsedElement): string {
  let text = '';
  for (const node of children) {
    if (node instanceof XmlText) text += node.text;
  }
  return text;
}

function endOfValue(xml: string, start: number): number {
  let opening = xml.indexOf('=', start);
  while (xml[opening] !== '"' && xml[opening] !== "'") opening++;
  return xml.indexOf(xml.charAt(opening), opening + 1) + 1;
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
