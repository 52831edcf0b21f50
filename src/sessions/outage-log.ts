import type { Logger } from '../http/logger.js';

/** A store may fail at one of these alone: a full Redis still reads and removes. */
export type Access = 'read' | 'write' | 'remove';

/** Logs when an outage of the store begins and when it ends, and nothing in between. */
export class OutageLog {
  readonly #logger: Logger;
  #failing: Access | undefined;
  /** Something else has worked since the outage began. */
  #isPartial = false;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  failed(access: Access, err: unknown): void {
    if (!this.#failing || (this.#isPartial && access === 'read')) {
      const message = 'The session store failed. Requests that use their session get 503.';
      this.#logger.error({ err }, message);
      this.#isPartial = false;
    }
    if (!this.#failing || access === 'read') this.#failing = access;
  }

  succeeded(access: Access): void {
    if (!this.#failing) return;
    this.#isPartial = this.#failing !== 'read' && this.#failing !== access;
    if (this.#isPartial) return;
    this.#failing = undefined;
    this.#logger.info({}, 'The session store answers again.');
  }
}
