import type { ViewFormat } from './engine.js';

const entities: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};
const special = /[&<>"']/;
const everySpecial = /[&<>"']/g;

function asText(value: unknown): string {
  return value === undefined || value === null ? '' : String(value);
}

export function escapeMarkup(value: unknown): string {
  if (typeof value === 'number') return String(value);
  const text = asText(value);
  if (!special.test(text)) return text;
  return text.replace(everySpecial, (character) => entities[character] ?? character);
}

/** In JSON, a value is escaped to stand between the quotes of a string. */
export const escapers: Record<ViewFormat, (value: unknown) => string> = {
  html: escapeMarkup,
  xml: escapeMarkup,
  json: (value) => JSON.stringify(asText(value)).slice(1, -1),
  text: asText,
};
