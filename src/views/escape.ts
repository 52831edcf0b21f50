import type { ViewFormat } from './engine.js';

const entities = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
/** By character code. A loop over this is quicker than `replace` with a callback. */
const entityOf = Array.from(
  { length: '>'.charCodeAt(0) + 1 },
  (_, code): string | undefined => entities[String.fromCharCode(code) as keyof typeof entities],
);

function asText(value: unknown): string {
  if (typeof value === 'string') return value;
  return value === undefined || value === null ? '' : String(value);
}

export function escapeMarkup(value: unknown): string {
  if (typeof value === 'number') return String(value);
  const text = asText(value);
  let escaped = '';
  let copied = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    const entity = code < entityOf.length ? entityOf[code] : undefined;
    if (entity === undefined) continue;
    escaped += text.slice(copied, index) + entity;
    copied = index + 1;
  }
  return copied === 0 ? text : escaped + text.slice(copied);
}

/** In JSON, a value is escaped to stand between the quotes of a string. */
export const escapers: Record<ViewFormat, (value: unknown) => string> = {
  html: escapeMarkup,
  xml: escapeMarkup,
  json: (value) => JSON.stringify(asText(value)).slice(1, -1),
  text: asText,
};
