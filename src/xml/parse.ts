import { parseXml, XmlElement as ParsedElement, XmlError, XmlText } from '@rgrove/parse-xml';
import { messageOf, type Problems } from '../model/problems.js';
import { XmlElement } from './element.js';
import { locatorFor, type Locate } from './positions.js';
import { explainSyntaxError } from './syntax-errors.js';
import { resolveText, type WrittenText } from './variables.js';

const maxDepth = 100;

/** Gives the root element, or nothing after reporting why. Fetches nothing and expands no entity. */
export function parseDocument(
  source: string,
  file: string,
  problems: Problems,
): XmlElement | undefined {
  // The declaration has done its job. Blanking it keeps every position, and allows lines before it.
  const xml = source.replace(/^\s*<\?xml\s[^>]*\?>/i, (start) => start.replace(/[^\n]/g, ' '));
  const locate = locatorFor(file, xml);
  try {
    const tooDeep = findTooDeep(xml);
    if (tooDeep === undefined) {
      const { root } = parseXml(xml, { includeOffsets: true });
      return root ? toElement(root, { xml, locate, problems }) : undefined;
    }
    const message = `Elements are nested more than ${maxDepth} levels deep, which is the limit.`;
    problems.add('file-limit', locate(tooDeep), `${message} Look for missing end tags.`);
  } catch (error) {
    if (error instanceof XmlError) {
      const { offset, message } = explainSyntaxError(error, xml);
      problems.add('bad-xml', locate(offset), message);
    } else {
      problems.add('bad-xml', { file }, `The file cannot be parsed: ${messageOf(error)}.`);
    }
  }
  return undefined;
}

const comment = /<!--[^]*?(?:-->|$)/;
const cdata = /<!\[CDATA\[[^]*?(?:\]\]>|$)/;
const instruction = /<\?[^]*?(?:\?>|$)/;
const tag = /(<[^!<>"'][^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*)*>)/;
const markup = new RegExp(
  [comment, cdata, instruction, tag].map((part) => part.source).join('|'),
  'g',
);

/** The parser is recursive, so the depth is measured before it runs. */
function findTooDeep(xml: string): number | undefined {
  let depth = 0;
  for (const { 1: found, index } of xml.matchAll(markup)) {
    if (found === undefined) continue;
    if (found.startsWith('</')) depth--;
    else if (depth === maxDepth) return index;
    else if (!found.endsWith('/>')) depth++;
  }
  return undefined;
}

interface Document {
  readonly xml: string;
  readonly locate: Locate;
  readonly problems: Problems;
}

function toElement(parsed: ParsedElement, document: Document): XmlElement {
  const origin = document.locate(parsed.start);
  const attributes = attributesOf(parsed, document);
  const children: XmlElement[] = [];
  let ownText = '';
  for (const node of parsed.children) {
    if (node instanceof ParsedElement) children.push(toElement(node, document));
    else if (node instanceof XmlText) ownText += node.text;
  }
  const content = resolveText(ownText, origin, document.problems);
  const name = withoutPrefix(parsed.name);
  return new XmlElement({ name, attributes, children, content }, document.problems);
}

function attributesOf(
  parsed: ParsedElement,
  { xml, locate, problems }: Document,
): Map<string, WrittenText> {
  const attributes = new Map<string, WrittenText>();
  // The parser gives attributes in their order but without offsets, so the tag is walked again.
  let offset = parsed.start + parsed.name.length + 1;
  for (const [fullName, raw] of Object.entries(parsed.attributes)) {
    const start = xml.indexOf(fullName, offset);
    const opening = start + xml.slice(start).search(/["']/);
    offset = xml.indexOf(xml.charAt(opening), opening + 1) + 1;
    if (/^(xmlns$|xmlns:|xml:|xsi:)|:(noNamespaceS|s)chemaLocation$/.test(fullName)) continue;

    const name = withoutPrefix(fullName);
    const origin = locate(start);
    if (attributes.has(name)) {
      problems.add('bad-xml', origin, `The attribute "${name}" is given twice. Remove one.`);
    }
    attributes.set(name, resolveText(raw, origin, problems));
  }
  return attributes;
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
