import type { Logger } from '../http/logger.js';

export interface ReadinessCheck {
  readonly name: string;
  run(): unknown;
}

const limitMs = 2000;

/** Runs the checks, and logs when one begins to fail and when it passes again. */
export class Readiness {
  readonly #failing = new Set<ReadinessCheck>();
  #round: Promise<boolean> | undefined;

  constructor(
    private readonly checks: readonly ReadinessCheck[],
    private readonly logger: Logger,
  ) {}

  /** Anyone may ask, so those who ask at the same time share one round. Never rejects. */
  isReady(): Promise<boolean> {
    return (this.#round ??= this.#runAll().finally(() => (this.#round = undefined)));
  }

  async #runAll(): Promise<boolean> {
    await Promise.all(this.checks.map((check) => this.#run(check)));
    return this.#failing.size === 0;
  }

  async #run(check: ReadinessCheck): Promise<void> {
    const { name } = check;
    try {
      if ((await inTime(check)) === false) throw new Error('The check gave false.');
      if (this.#failing.delete(check)) {
        this.logger.info({ check: name }, `The health check of ${name} passes again.`);
      }
    } catch (err) {
      if (this.#failing.has(check)) return;
      this.#failing.add(check);
      const message = `The health check of ${name} failed, so the application is not ready.`;
      this.logger.error({ err, check: name }, message);
    }
  }
}

async function inTime(check: ReadinessCheck): Promise<unknown> {
  const tooSlow = (): Error => new Error(`The check took over ${limitMs / 1000} seconds.`);
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise((_, reject) => (timer = setTimeout(() => reject(tooSlow()), limitMs)));
  try {
    const startedAt = performance.now();
    const running = check.run();
    // No timer interrupts a check that blocks, as a query of SQLite does.
    const hasBlocked = performance.now() - startedAt > limitMs;
    const result = await Promise.race([running, timeUp]);
    if (hasBlocked) throw tooSlow();
    return result;
  } finally {
    clearTimeout(timer);
  }
}
