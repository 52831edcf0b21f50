import { escapeMarkup } from '../escape.js';
import type { AttributeValue } from '../scope.js';

export type HtmlAttributes = Readonly<Record<string, AttributeValue>>;

const attributeName = /^[^\s"'<>/=&\p{Cc}]+$/u;
/** For these, `false` is a value like any other. */
const spelledOut = /^(aria-|data-|spellcheck$|draggable$)/;

/** Each with a space before it. `true` gives the name alone, and `false` or nothing leaves it out. */
export function attributesOf(attributes: HtmlAttributes): string {
  let html = '';
  for (const name in attributes) {
    const value = attributes[name];
    if (value === undefined || value === null) continue;
    if (typeof value !== 'boolean' || spelledOut.test(name)) {
      html += ` ${name}="${escapeMarkup(value)}"`;
    } else if (value) html += ` ${name}`;
  }
  return html;
}

/** The user's attributes, in lower case so that they replace Foyer's. A name cannot be escaped. */
export function checkedAttributes(given: HtmlAttributes | undefined): HtmlAttributes {
  const attributes: Record<string, AttributeValue> = {};
  for (const [name, value] of Object.entries(given ?? {})) {
    if (!attributeName.test(name)) {
      throw new Error(`${JSON.stringify(name)} cannot be the name of an attribute.`);
    }
    if (value !== undefined) attributes[name.toLowerCase()] = value;
  }
  return attributes;
}
