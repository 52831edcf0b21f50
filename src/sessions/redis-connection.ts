import type { RedisClientType } from 'redis';

export type RedisClient = Pick<RedisClientType, 'connect' | 'sendCommand' | 'destroy' | 'isOpen'>;

const patienceMs = 1000;
const tickMs = 100;

class Silence extends Error {
  override message = `Redis gave no answer within ${patienceMs} ms.`;
}

interface Link {
  readonly client: RedisClient;
  readonly ready: Promise<unknown>;
}

/**
 * One connection, opened on first use and again after each failure. The client's own
 * reconnection would not notice a server that is frozen, or gone without a word.
 */
export class RedisConnection {
  readonly #createClient: () => RedisClient;
  #link: Link | undefined;
  /** Redis was silent and a new connection is being tried, which no request should wait for. */
  #probing = false;

  constructor(createClient: () => RedisClient) {
    this.#createClient = createClient;
  }

  async send(command: string[]): Promise<unknown> {
    if (this.#probing) throw new Silence();
    const link = this.#link?.client.isOpen ? this.#link : this.#connect();
    try {
      return await patiently(link.ready.then(() => link.client.sendCommand(command)));
    } catch (error) {
      if (error instanceof Silence && link === this.#link) void this.#probe();
      throw error;
    }
  }

  close(): void {
    if (this.#link?.client.isOpen) this.#link.client.destroy();
    this.#link = undefined;
  }

  #connect(): Link {
    this.close();
    const client = this.#createClient();
    return (this.#link = { client, ready: client.connect() });
  }

  async #probe(): Promise<void> {
    this.#probing = true;
    const link = this.#connect();
    const outcome = await patiently(link.ready).catch((error: unknown) => error);
    this.#probing = false;
    if (outcome instanceof Silence && link === this.#link) void this.#probe();
  }
}

/** Counts ticks rather than time, so that a stall of this process is not blamed on Redis. */
function patiently<T>(answer: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    let ticks = 0;
    const timer = setInterval(() => {
      if (++ticks * tickMs < patienceMs) return;
      clearInterval(timer);
      reject(new Silence());
    }, tickMs);
    answer.then(resolve, reject).finally(() => clearInterval(timer));
  });
}
