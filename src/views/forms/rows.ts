// A table may have a form in each row, which only hidden fields tell from the others. That shows
// when all of them are rendered, so such a page is rendered again once the sent one is known.
import { stepsOf } from '../../binding/nest.js';
import type { Page, PageControls } from '../model-scope.js';
import { textOf, valueAt } from './values.js';

/** A form whose route and parameters are those to which the failed request was sent. */
export interface Candidate {
  readonly stored: unknown;
  readonly sent: unknown;
  /** The names of its hidden fields. */
  readonly hidden: Set<string>;
}

class Controls implements PageControls {
  readonly ids = new Set<string>();
  hasFocus = false;
  readonly candidates: Candidate[] = [];

  findSentForm(): number | undefined {
    const { candidates } = this;
    const differs = (name: string): boolean =>
      new Set(candidates.map(({ stored }) => textAt(stored, name))).size > 1;
    const isKnown = (name: string): boolean => candidates.some((one) => isAsSent(one, name));
    const differing = [...new Set(candidates.flatMap(({ hidden }) => [...hidden]))].filter(differs);
    // A token that is new in each rendering tells nothing.
    const keys = differing.filter(isKnown);
    const isRowGone = differing.some(namesRecord) && !keys.some(namesRecord);
    if (isRowGone) return -1;
    if (keys.length === 0) return undefined;
    const scores = candidates.map((candidate) => scoreOf(candidate, keys));
    const best = scores.reduce((most, score) => Math.max(most, score), 1);
    return scores.indexOf(best);
  }
}

/** An id has to be the one that was sent. Another field, such as a version, may have changed. */
function scoreOf(candidate: Candidate, keys: readonly string[]): number {
  const asSent = keys.filter((name) => isAsSent(candidate, name));
  return keys.filter(namesRecord).every((name) => asSent.includes(name)) ? asSent.length : 0;
}

function namesRecord(name: string): boolean {
  return /(^|[._])id$|Id$|ID$/.test(name);
}

function isAsSent({ stored, sent }: Candidate, name: string): boolean {
  return textAt(stored, name) === textAt(sent, name);
}

function textAt(values: unknown, name: string): string {
  return textOf(valueAt(values, stepsOf(name)), 'hidden', false);
}

export function controlsOf(page: Page): Controls {
  return (page.controls ??= new Controls()) as Controls;
}

/** Nothing if an earlier rendering has shown that another form was sent. */
export function addCandidate(page: Page, stored: unknown, sent: unknown): Candidate | undefined {
  const candidate = { stored, sent, hidden: new Set<string>() };
  const index = controlsOf(page).candidates.push(candidate) - 1;
  return (page.sentForm ?? index) === index ? candidate : undefined;
}
