// A table may have a form in each row, which only a hidden field tells from the others. That shows
// when the second one is rendered, so such a page is rendered again once the field is known.
import { stepsOf } from '../../binding/nest.js';
import type { Page, PageControls } from '../model-scope.js';
import { textOf, valueAt } from './values.js';

export function controlsOf(page: Page): PageControls {
  return (page.controls ??= { ids: new Set(), hasFocus: false, hidden: new Map() });
}

function textAt(values: unknown, name: string): string {
  return textOf(valueAt(values, stepsOf(name)), 'hidden', false);
}

/** For a hidden field of a form that takes itself for the one that was sent. */
export function noteHidden(page: Page, name: string, stored: unknown, sent: unknown): void {
  const controls = controlsOf(page);
  const texts = controls.hidden.get(name) ?? new Set<string>();
  controls.hidden.set(name, texts.add(textAt(stored, name)));
  const mostSoFar = controls.hidden.get(controls.rowKey ?? '')?.size ?? 1;
  if (texts.size > mostSoFar && texts.has(textAt(sent, name))) controls.rowKey = name;
}

export function isOtherRow({ rowKey }: Page, stored: unknown, sent: unknown): boolean {
  return rowKey !== undefined && textAt(stored, rowKey) !== textAt(sent, rowKey);
}
