import type { XmlError } from '@rgrove/parse-xml';

const cures: readonly (readonly [RegExp, string])[] = [
  [/^Unescaped `<`/, 'Write &lt; for it, or add the closing quote that is missing before it.'],
  [/^Missing end tag/, 'Close that element before this point, or correct the tag here.'],
  [/^Attribute value expected/, 'Write name="value", with straight quotes.'],
  [/^Unclosed start tag/, 'Put a space between attributes, and end the tag with > or />.'],
  [/^Duplicate attribute/, 'Remove one.'],
  [
    /^Root element is missing/,
    'The file needs one root element around everything else, such as <foyer>.',
  ],
  [/^Extra content/, 'Move it into the root element.'],
  [/^XML declaration/, 'Move it to the top of the file.'],
  [/^Invalid character$/, 'Remove the control character here.'],
];

/** Adds the cure to the parser's complaint, and finds its offset in the text. */
export function explainSyntaxError(
  error: XmlError,
  xml: string,
): { offset: number; message: string } {
  const offset = offsetOfCodePoint(xml, error.pos);
  const cause = error.message.slice(0, error.message.indexOf(' (line '));

  if (cause.startsWith('Unterminated reference')) {
    return {
      // The parser has gone past the name, and one character further unless the file ended.
      offset: xml.lastIndexOf('&', offset < xml.length ? offset - 2 : offset),
      message: 'A bare & is not allowed in XML, even in a URL. Write &amp; for it.',
    };
  }
  const entity = /^Named entity isn't defined: (.*)/.exec(cause)?.[1];
  if (entity !== undefined) {
    const message =
      `The entity ${entity} is refused: only XML's own five are expanded, never those of a DOCTYPE. ` +
      'Write the text itself, a number such as &#160;, ${env.NAME}, or &amp; for a plain &.';
    return { offset, message };
  }
  const cure = cures.find(([pattern]) => pattern.test(cause))?.[1] ?? 'Correct the XML here.';
  return { offset, message: `${cause}. ${cure}` };
}

/** The parser counts a surrogate pair as one. */
function offsetOfCodePoint(text: string, count: number): number {
  let offset = 0;
  for (let seen = 0; seen < count; seen++) {
    offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  }
  return offset;
}
