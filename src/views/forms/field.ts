import { escapeMarkup } from '../escape.js';
import type { FieldModel } from '../scope.js';

/** The markup of a field, where the application has no `views/foyer/field.eta`. */
export function fieldHtml(field: FieldModel): string {
  const { id, type, control, hint, hintId } = field;
  const label = escapeMarkup(field.label);
  const hintHtml = hint
    ? `<p class="hint" id="${escapeMarkup(hintId)}">${escapeMarkup(hint)}</p>`
    : '';
  const notes = hintHtml + errorsHtml(field);
  if (field.isGroup) {
    return `<fieldset class="field"><legend>${label}</legend>\n${control}${notes}</fieldset>\n`;
  }
  const labelHtml = `<label for="${escapeMarkup(id)}">${label}</label>`;
  return type === 'checkbox' || type === 'radio'
    ? `<div class="field choice">${control} ${labelHtml}${notes}</div>\n`
    : `<div class="field">${labelHtml}\n${control}${notes}</div>\n`;
}

export function errorsHtml({ errors, errorId }: Pick<FieldModel, 'errors' | 'errorId'>): string {
  if (errors.length === 0) return '';
  const messages = errors.map((message) => `<p class="error">${escapeMarkup(message)}</p>`);
  return `<div id="${escapeMarkup(errorId)}">${messages.join('')}</div>`;
}

/** `lastName` and `last_name` give "Last name". */
export function labelFor(steps: readonly string[]): string {
  const name = steps.findLast((step) => !/^\d*$/.test(step)) ?? '';
  const words = name
    .replace(/(?<=[\p{Ll}\d])\p{Lu}(?!\p{Lu})/gu, (capital) => ` ${capital.toLowerCase()}`)
    .replace(/(?<=\p{Ll})(?=\p{Lu})|[_-]+/gu, ' ')
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
