import { parseXml, XmlElement as ParsedElement, XmlText } from '@rgrove/parse-xml';
import type { Problems } from '../model/problems.js';
import { XmlElement } from './element.js';
import type { Fragment } from './outline.js';
import type { OriginAt } from './positions.js';
import { NodeTable, type StoredText } from './table.js';
import { resolveText } from './variables.js';

const ignoredAttribute = /^(xmlns$|xmlns:|xml:|xsi:)|:(noNamespaceS|s)chemaLocation$/;

/** Turns the parser's nodes into Foyer's elements. A builder serves for one attempt. */
export class ElementBuilder {
  readonly #table: NodeTable;

  constructor(
    private readonly xml: string,
    private readonly locate: OriginAt,
    private readonly problems: Problems,
  ) {
    this.#table = new NodeTable(xml, locate);
  }

  /** Joins the pieces into one root element. Throws the parser's error. */
  rootOf(pieces: Iterable<Fragment>): XmlElement | undefined {
    let first: { row: number; start: number } | undefined;
    let text = '';
    for (const { xml, shift } of pieces) {
      const { root } = parseXml(xml, { includeOffsets: true });
      if (!root) return undefined;
      first ??= { row: this.#open(root, shift), start: root.start };
      this.#addChildren(root, shift);
      // Space at the start is dropped at once, or every line break of a long file would be kept.
      text = (text + ownTextOf(root)).trimStart();
    }
    if (!first) return undefined;
    this.#table.closeElement(first.row, this.#resolve(text, first.start));
    return new XmlElement(this.#table, first.row, this.problems);
  }

  #addChildren({ children }: ParsedElement, shift: number): void {
    for (const child of children) {
      if (!(child instanceof ParsedElement)) continue;
      const row = this.#open(child, shift);
      this.#addChildren(child, shift);
      this.#table.closeElement(row, this.#resolve(ownTextOf(child), child.start + shift));
    }
  }

  /** Adds an element with its attributes, and gives its row. */
  #open(parsed: ParsedElement, shift: number): number {
    const { xml, locate, problems } = this;
    const row = this.#table.openElement(withoutPrefix(parsed.name), parsed.start + shift);
    const seen = new Set<string>();
    // The parser gives attributes in their order but without offsets, so the tag is walked again.
    let offset = parsed.start + shift + parsed.name.length + 1;
    for (const fullName in parsed.attributes) {
      const start = xml.indexOf(fullName, offset);
      const quote = openingQuoteAfter(xml, start);
      offset = xml.indexOf(xml.charAt(quote), quote + 1) + 1;
      if (ignoredAttribute.test(fullName)) continue;

      const name = withoutPrefix(fullName);
      if (seen.has(name)) {
        const message = `The attribute "${name}" is given twice. Remove one.`;
        problems.add('bad-xml', locate(start), message);
      }
      seen.add(name);
      const value = this.#resolve(parsed.attributes[fullName] ?? '', start);
      this.#table.addAttribute(name, start, value, quote + 1);
    }
    this.#table.closeAttributes(row);
    return row;
  }

  #resolve(written: string, offset: number): StoredText {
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

function openingQuoteAfter(xml: string, start: number): number {
  let opening = xml.indexOf('=', start);
  while (xml[opening] !== '"' && xml[opening] !== "'") opening++;
  return opening;
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
