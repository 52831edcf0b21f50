import { stepsOf } from '../../binding/nest.js';
import { listed } from './values.js';

/** What a request sent to a form, and what was wrong with it. */
export class Submission {
  readonly #errors = new Map<string, string[]>();

  /** `errors` has messages by name, and `values` is what was typed. */
  constructor(
    errors: unknown,
    readonly values: object | undefined,
  ) {
    for (const [name, messages] of Object.entries(errors ?? {})) {
      const path = stepsOf(name)
        .filter((step) => step !== '')
        .join('.');
      const texts = listed(messages).map(String);
      if (texts.length > 0) this.#errors.set(path, [...(this.#errors.get(path) ?? []), ...texts]);
    }
  }

  get hasErrors(): boolean {
    return this.#errors.size > 0;
  }

  /**
   * A rule for all the rows of a list names no row, as in `tags` or `lines.quantity`. Its message
   * goes to the first control that it is about.
   */
  errorsAt(steps: readonly string[]): string[] {
    const path = steps.join('.');
    const ofAllRows = steps.filter((step) => !/^\d+$/.test(step)).join('.');
    const errors = [...(this.#errors.get(path) ?? [])];
    if (ofAllRows !== path && this.#errors.has(ofAllRows)) {
      errors.push(...(this.#errors.get(ofAllRows) ?? []));
      this.#errors.set(ofAllRows, []);
    }
    for (const [other, messages] of this.#errors) {
      const isOfElement = other.startsWith(path) && /^\.\d+$/.test(other.slice(path.length));
      if (isOfElement) errors.push(...messages);
    }
    return [...new Set(errors)];
  }
}
