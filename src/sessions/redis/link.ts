import { followsFailover, lookForNewMasters, send, type Client } from './client.js';
import { Silence, type Patience } from './patience.js';

export const answerLimitMs = 1000;

/** One connected client, and the scripts that are on their way through it. */
export class Link {
  readonly followsFailover: boolean;
  readonly openedAt = performance.now();
  readonly #client: Client;
  readonly #keyPrefix: string;
  readonly #commandOptions: object;
  readonly #isOurs: boolean;
  readonly #patience: Patience;
  /** The masters that gave no answer, for which nothing waits until they do. */
  readonly #silent = new Set<object>();
  #running = 0;
  #isRetired = false;

  constructor(client: Client, isOurs: boolean, patience: Patience) {
    this.followsFailover = followsFailover(client);
    // The timeout drops what a client has queued while it reconnects, so that it is not run late.
    const timeout = isOurs && !this.followsFailover ? 0 : 2 * answerLimitMs;
    this.#commandOptions = { typeMapping: {}, timeout };
    this.#keyPrefix = String(client._keyPrefix ?? '');
    this.#client = client;
    this.#isOurs = isOurs;
    this.#patience = patience;
  }

  get isOpen(): boolean {
    return this.#client.isOpen;
  }

  async run(script: string, name: string, values: string[]): Promise<unknown> {
    const key = this.#keyPrefix + name;
    if (this.#silent.size > 0 && this.#silent.has(await this.#masterOf(key))) throw new Silence();
    this.#running++;
    try {
      return await this.#send(script, key, values);
    } catch (error) {
      if (error instanceof Silence && this.followsFailover) await this.#shun(key);
      throw error;
    } finally {
      if (--this.#running === 0 && this.#isRetired) this.retire();
    }
  }

  /** Closes a client of Foyer's own, once the scripts on their way have ended. */
  retire(): void {
    this.#isRetired = true;
    if (this.#running === 0 && this.#isOurs) void discard(this.#client);
  }

  #send(script: string, key: string, values: string[]): Promise<unknown> {
    const answer = send(
      this.#client,
      key,
      ['EVAL', script, '1', key, ...values],
      this.#commandOptions,
    );
    return this.#patience.wait(answer, answerLimitMs);
  }

  async #masterOf(key: string): Promise<object> {
    const node = this.#client.getNodeClientForKey?.(key);
    return node ? this.#patience.wait(node, answerLimitMs) : this.#client;
  }

  async #shun(key: string): Promise<void> {
    const master = await this.#masterOf(key);
    if (this.#silent.has(master)) return;
    this.#silent.add(master);
    void this.#untilAnswered(key).then(() => this.#silent.delete(master));
  }

  async #untilAnswered(key: string): Promise<void> {
    while (!this.#isRetired) {
      lookForNewMasters(this.#client, this.#silent);
      const outcome = await this.#send('return 1', key, []).catch((error: unknown) => error);
      if (!(outcome instanceof Silence)) return;
    }
  }
}

export async function discard(client: Client): Promise<void> {
  try {
    await client.destroy();
  } catch {
    // It was closed already.
  }
}
