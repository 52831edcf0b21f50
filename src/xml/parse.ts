import { XmlError } from '@rgrove/parse-xml';
import { messageOf, type Problems } from '../model/problems.js';
import { ElementBuilder } from './build.js';
import type { XmlElement } from './element.js';
import { maxDepth, outlineOf, piecesOf, type Outline } from './outline.js';
import { locatorFor } from './positions.js';
import { explainSyntaxError } from './syntax-errors.js';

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
    const outline = outlineOf(xml);
    const { tooDeep } = outline;
    if (tooDeep === undefined) {
      return parse(xml, outline, () => new ElementBuilder(xml, locate, problems));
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

function parse(
  xml: string,
  outline: Outline,
  newBuilder: () => ElementBuilder,
): XmlElement | undefined {
  try {
    return newBuilder().rootOf(piecesOf(xml, outline));
  } catch (error) {
    if (outline.cuts.length === 0) throw error;
    // Only the whole text shows what is wrong, and where.
    return newBuilder().rootOf([{ xml, shift: 0 }]);
  }
}
