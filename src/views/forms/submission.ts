import { stepsOf } from '../../binding/nest.js';
import type { RefusedValues } from '../../binding/refused-values.js';
import { listed, valueAt } from './values.js';

/** What a request sent to a form, and what was wrong with it. */
export class Submission {
  readonly #errors = new Map<string, string[]>();
  readonly #refused = new Map<string, readonly unknown[]>();

  /** `errors` has messages by name, and `values` is what was typed. */
  constructor(
    errors: unknown,
    readonly values: object | undefined,
    refused?: RefusedValues,
  ) {
    for (const [name, messages] of Object.entries(errors ?? {})) {
      const path = stepsOf(name)
        .filter((step) => step !== '')
        .join('.');
      this.#refused.set(path, refused?.get(name) ?? []);
      const texts = listed(messages).map(String);
      if (texts.length > 0) this.#errors.set(path, [...(this.#errors.get(path) ?? []), ...texts]);
    }
  }

  get hasErrors(): boolean {
    return this.#errors.size > 0;
  }

  /**
   * A rule for all the rows of a list names no row, as in `tags` or `lines.quantity`. Its message
   * goes to the controls whose values it refused, or else to the first one that it is about.
   */
  errorsAt(steps: readonly string[]): string[] {
    const path = steps.join('.');
    const ofAllRows = steps.filter((step) => !/^\d+$/.test(step)).join('.');
    const errors = [...(this.#errors.get(path) ?? [])];
    if (ofAllRows !== path && this.#errors.has(ofAllRows)) {
      const refused = this.#refused.get(ofAllRows) ?? [];
      const typed = listed(valueAt(this.values, steps) ?? '');
      const isBlamed = refused.length === 0 || typed.some((value) => refused.includes(value));
      if (isBlamed) errors.push(...(this.#errors.get(ofAllRows) ?? []));
      if (refused.length === 0) this.#errors.set(ofAllRows, []);
    }
    for (const [other, messages] of this.#errors) {
      const isOfElement = other.startsWith(path) && /^\.\d+$/.test(other.slice(path.length));
      if (isOfElement) errors.push(...messages);
    }
    return [...new Set(errors)];
  }
}
