import type { Client, ClientSource } from './client.js';
import { answerLimitMs, discard, Link } from './link.js';
import { Patience, Silence } from './patience.js';

/** How long a request waits for a new connection, and how long that may take at all. */
const openingWaitMs = 2000;
export const openingLimitMs = 10_000;
/** While the address still leads to a replica, it is tried again no more often than this. */
const replicaPauseMs = 250;

/**
 * One connection, opened on first use and again after each failure. A client's own reconnection
 * would not notice a server that is frozen, gone without a word, or no longer the master.
 */
export class RedisConnection {
  readonly #source: ClientSource;
  readonly #patience = new Patience();
  readonly #attempts = new Set<Client>();
  #link: Link | undefined;
  #opening: Promise<Link> | undefined;
  /** Set while Redis is silent and new connections are tried, which nothing should wait for. */
  #silence: Silence | undefined;
  #mayUseGiven = true;
  #closings = 0;

  constructor(source: ClientSource) {
    this.#source = source;
    // Without a listener, an outage would end the process.
    source.given?.on('error', () => {});
  }

  async run(script: string, key: string, values: string[], mayRetry = true): Promise<unknown> {
    if (this.#silence) throw this.#silence;
    const link = this.#link?.isOpen ? this.#link : await this.#open();
    try {
      return await link.run(script, key, values);
    } catch (error) {
      if (link.followsFailover) throw error;
      if (error instanceof Silence && link === this.#link) void this.#recover(error);
      if (!mayRetry || !isFromReplica(error)) throw error;
      if (link === this.#link) {
        if (performance.now() - link.openedAt < replicaPauseMs) throw error;
        this.#dropLink();
      }
      // A replica has written nothing, so the script may run again.
      return this.run(script, key, values, false);
    }
  }

  /** A later `run` connects again. */
  close(): void {
    this.#closings++;
    this.#dropLink();
    this.#endAttempts();
    this.#patience.giveUp();
    this.#silence = undefined;
    this.#mayUseGiven = true;
  }

  #open(): Promise<Link> | Link {
    const { given } = this.#source;
    if (given?.isReady && this.#mayUseGiven) {
      return this.#adopt(new Link(given, false, this.#patience));
    }
    return (this.#opening ??= this.#openInTime().finally(() => (this.#opening = undefined)));
  }

  async #openInTime(): Promise<Link> {
    const closings = this.#closings;
    const errors: unknown[] = [];
    try {
      const attempt = this.#attempt((error) => (errors[0] = error));
      return await this.#patience.wait(attempt, openingWaitMs);
    } catch (error) {
      if (!(error instanceof Silence) || closings !== this.#closings) throw error;
      // A cluster and a sentinel keep trying, and only their events say what is wrong.
      error.cause = errors[0];
      void this.#recover(error);
      throw error;
    }
  }

  /** Attempts overlap, so that a slow one can finish and a lost one holds nothing up. */
  async #recover(silence: Silence): Promise<void> {
    this.#dropLink();
    this.#silence = silence;
    while (this.#silence === silence) {
      await this.#patience.wait(this.#attempt(), answerLimitMs).catch((error: unknown) => {
        if (!(error instanceof Silence) && this.#silence === silence) this.#silence = undefined;
      });
    }
  }

  async #attempt(onError: (error: unknown) => void = () => {}): Promise<Link> {
    const client = this.#source.create();
    client.on('error', onError);
    // While a script is on its way, the timer keeps the process alive.
    client.unref?.();
    this.#attempts.add(client);
    try {
      await this.#patience.wait(client.connect(), openingLimitMs);
      if (!this.#attempts.delete(client)) throw new Silence();
      return this.#adopt(new Link(client, true, this.#patience));
    } catch (error) {
      this.#attempts.delete(client);
      void discard(client);
      if (this.#link?.isOpen) return this.#link;
      throw error;
    }
  }

  #adopt(link: Link): Link {
    this.#dropLink();
    this.#endAttempts();
    this.#silence = undefined;
    return (this.#link = link);
  }

  #dropLink(): void {
    if (this.#link) this.#mayUseGiven = false;
    this.#link?.retire();
    this.#link = undefined;
  }

  #endAttempts(): void {
    for (const client of this.#attempts) void discard(client);
    this.#attempts.clear();
  }
}

/** Redis 6 puts the code in the middle of a script's error. */
function isFromReplica(error: unknown): boolean {
  return error instanceof Error && /\b(READONLY|MASTERDOWN)\b/.test(error.message);
}
