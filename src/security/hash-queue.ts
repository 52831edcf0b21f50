import { availableParallelism } from 'node:os';
import { Refusal } from '../http/errors.js';

const maxWaiting = 100;

/** Hashes run on Node's thread pool, of which files, DNS and zlib keep at least half. */
function threadsForHashes(): number {
  const poolSize = Number.parseInt(process.env.UV_THREADPOOL_SIZE ?? '4') || 1;
  return Math.max(1, Math.min(Math.floor(poolSize / 2), availableParallelism()));
}

/** Runs a few hashes at a time, in the order of their arrival. */
export class HashQueue {
  readonly #waiting: (() => void)[] = [];
  #freeThreads = threadsForHashes();
  #isTakingBatch = false;

  /** Rejects with a 503 if too many wait already. */
  async run<T>(hash: () => Promise<T>): Promise<T> {
    this.#refuseIfFull();
    return this.#inTurn(hash);
  }

  /** Like `run`, but calls that are made in one go, as by an import of accounts, count as one. */
  async runInBatch<T>(hash: () => Promise<T>): Promise<T> {
    if (!this.#isTakingBatch) {
      this.#refuseIfFull();
      this.#isTakingBatch = true;
      queueMicrotask(() => (this.#isTakingBatch = false));
    }
    return this.#inTurn(hash);
  }

  #refuseIfFull(): void {
    if (this.#waiting.length < maxWaiting) return;
    const refusal = new Refusal(503, 'Too many passwords are being checked. Try again shortly.');
    refusal.headers = { 'Retry-After': '5' };
    throw refusal;
  }

  async #inTurn<T>(hash: () => Promise<T>): Promise<T> {
    if (this.#freeThreads > 0) this.#freeThreads--;
    else await new Promise<void>((start) => this.#waiting.push(start));
    try {
      return await hash();
    } finally {
      const startNext = this.#waiting.shift();
      if (startNext) startNext();
      else this.#freeThreads++;
    }
  }
}
