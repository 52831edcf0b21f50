/** Counts the requests in flight on one configuration, so that what they use can be ended after them. */
export class Traffic {
  #count = 0;
  #onDrained: (() => void) | undefined;

  enter(): void {
    this.#count++;
  }

  leave(): void {
    if (--this.#count === 0) this.#onDrained?.();
  }

  /** To be called once, when the configuration gets no new requests. */
  drained(): Promise<void> {
    return new Promise((resolve) => {
      this.#onDrained = resolve;
      if (this.#count === 0) resolve();
    });
  }
}
