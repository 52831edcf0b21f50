import { treeFrom } from '../binding/nest.js';
import { Refusal, type FieldErrors } from '../http/errors.js';
import type { Limits } from '../http/limits.js';
import type { Translate } from './messages.js';
import type { Path } from './path.js';

/** What is wrong with one request, by dotted path. */
export class Findings {
  /** Asynchronous rules that have yet to answer. */
  readonly pending: Promise<void>[] = [];
  #messages: Map<string, string[]> | undefined;

  constructor(
    readonly limits: Limits,
    readonly translate?: Translate,
  ) {}

  add(path: string, message: string): void {
    this.#messages ??= new Map();
    const messages = this.#messages.get(path);
    if (!messages) this.#messages.set(path, [message]);
    else if (!messages.includes(message)) messages.push(message);
    // A megabyte of `{}` would otherwise be answered with a hundred megabytes of messages.
    const { fields } = this.limits;
    if (this.#messages.size > fields) {
      throw new Refusal(400, `More than ${fields} fields are not valid (the limit "fields").`);
    }
  }

  has(path: Path, name: string): boolean {
    return this.#messages?.has(path.of(name)) ?? false;
  }

  waitFor(answer: Promise<void>): void {
    // If another rule throws first, nobody is left to hear this one fail.
    answer.catch(() => {});
    this.pending.push(answer);
  }

  get errors(): FieldErrors | undefined {
    return this.#messages && (treeFrom([...this.#messages]) as FieldErrors);
  }
}
