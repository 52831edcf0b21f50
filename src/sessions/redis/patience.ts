const tickMs = 100;

export class Silence extends Error {
  override message = 'Redis gave no answer in time.';
}

interface Waiter {
  readonly lastTick: number;
  readonly reject: (error: Silence) => void;
}

/**
 * Limits any number of waits with one timer. It counts ticks rather than time, so that a stall
 * of this process is not blamed on Redis.
 */
export class Patience {
  readonly #waiters = new Set<Waiter>();
  #timer: NodeJS.Timeout | undefined;
  #ticks = 0;

  /** Settles as `answer` does, or rejects with a `Silence`. */
  wait<T>(answer: Promise<T>, limitMs: number): Promise<T> {
    this.#timer ??= setInterval(() => this.#tick(), tickMs);
    return new Promise((resolve, reject) => {
      const waiter = { lastTick: this.#ticks + limitMs / tickMs, reject };
      this.#waiters.add(waiter);
      answer.then(
        (value) => {
          this.#waiters.delete(waiter);
          resolve(value);
        },
        (error: Error) => {
          this.#waiters.delete(waiter);
          reject(error);
        },
      );
    });
  }

  /** Ends every wait at once. */
  giveUp(): void {
    for (const { reject } of this.#waiters) reject(new Silence());
    this.#waiters.clear();
  }

  #tick(): void {
    this.#ticks++;
    for (const waiter of this.#waiters) {
      if (waiter.lastTick >= this.#ticks) continue;
      this.#waiters.delete(waiter);
      waiter.reject(new Silence());
    }
    if (this.#waiters.size > 0) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}
