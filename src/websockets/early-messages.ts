import type { WebSocket } from 'ws';

const mostMessages = 1000;

/**
 * A client sends as soon as its socket is open, while an async callback may still be loading
 * something. Such messages wait here for the first listener.
 */
export class EarlyMessages {
  readonly #waiting: unknown[][] = [];
  #bytes = 0;

  constructor(
    private readonly ws: WebSocket,
    private readonly mostBytes: number,
    private readonly deliver: (message: unknown[]) => void,
  ) {
    ws.on('newListener', (event) => {
      if (event === 'message' && this.#waiting.length > 0) queueMicrotask(() => this.flush());
    });
  }

  /** Whether a message that comes now has to wait. */
  get mustWait(): boolean {
    return this.#waiting.length > 0 || this.ws.listenerCount('message') === 0;
  }

  /** Gives `false` if there is no room for it. */
  hold(message: unknown[]): boolean {
    this.#bytes += sizeOf(message);
    if (this.#bytes > this.mostBytes || this.#waiting.length >= mostMessages) return false;
    this.#waiting.push(message);
    return true;
  }

  flush(): void {
    while (this.ws.listenerCount('message') > 0) {
      const message = this.#waiting.shift();
      if (!message) return;
      this.#bytes -= sizeOf(message);
      this.deliver(message);
    }
  }

  clear(): void {
    this.#waiting.length = 0;
    this.#bytes = 0;
  }
}

function sizeOf([data]: unknown[]): number {
  const pieces = [data].flat() as { byteLength?: number; size?: number }[];
  return pieces.reduce((sum, piece) => sum + (piece.byteLength ?? piece.size ?? 0), 0);
}
