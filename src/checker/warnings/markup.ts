import { parse, parseFragment, type DefaultTreeAdapterTypes as Tree } from 'parse5';
import type { Tag } from '../reading/tags.js';
import type { ParsedTemplate } from '../reading/templates.js';

/** An attribute, with offsets in the template. */
export interface Attribute {
  readonly name: string;
  readonly value: string;
  readonly isQuoted: boolean;
  readonly valueStart: number;
  readonly start: number;
  readonly end: number;
}

export interface Element {
  readonly name: string;
  readonly attributes: readonly Attribute[];
  /** Of all that lies between its tags. */
  readonly contentStart: number;
  readonly contentEnd: number;
}

/** Stands for each character of a tag that prints. */
export const printed = '\ue000';

/** A template's HTML as a browser reads it, if every branch is taken once. */
export function elementsOf({ file, tags }: ParsedTemplate): Element[] {
  const html = withoutTags(file.text, tags);
  const options = { sourceCodeLocationInfo: true, scriptingEnabled: false };
  const isWhole = /<(html|head|body)[\s>]/i.test(html);
  const root = isWhole ? parse(html, options) : parseFragment(html, options);
  return descendantsOf(root).flatMap((node) => describe(node, html));
}

export function attributeOf({ attributes }: Element, name: string): Attribute | undefined {
  return attributes.find((attribute) => attribute.name === name);
}

function withoutTags(source: string, tags: readonly Tag[]): string {
  let html = '';
  for (const { kind, start, end } of tags) {
    html +=
      source.slice(html.length, start) + (kind === 'code' ? ' ' : printed).repeat(end - start);
  }
  return html + source.slice(html.length);
}

function descendantsOf(parent: Tree.ParentNode): Tree.Element[] {
  const { childNodes } = 'content' in parent ? parent.content : parent;
  return childNodes.flatMap((node) => ('tagName' in node ? [node, ...descendantsOf(node)] : []));
}

function describe({ tagName, attrs, sourceCodeLocation }: Tree.Element, html: string): Element[] {
  const { startTag, endTag, attrs: places = {} } = sourceCodeLocation ?? {};
  if (!startTag) return [];
  const attributes = attrs.flatMap(({ name, value }) => {
    const place = places[name];
    if (!place) return [];
    const { startOffset: start, endOffset: end } = place;
    const [head = '', quote] = /^[^=]*(?:=\s*(['"]?))?/.exec(html.slice(start, end)) ?? [];
    return { name, value, isQuoted: Boolean(quote), valueStart: start + head.length, start, end };
  });
  const contentEnd = endTag?.startOffset ?? html.length;
  return [{ name: tagName, attributes, contentStart: startTag.endOffset, contentEnd }];
}
