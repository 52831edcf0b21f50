// The life of one open socket.
import type { WebSocket } from 'ws';
import type { Context } from '../http/context.js';
import { isThenable } from '../http/eventually.js';
import { isAbortion } from '../http/signal.js';
import type { KernelContext, Runtime } from '../kernel/compiled-model.js';
import { logFailure } from '../kernel/failure.js';
import type { Admission } from './admission.js';
import { EarlyMessages } from './early-messages.js';
import { startHeartbeat } from './heartbeat.js';
import { emitThrough, runEventListenersThrough, type Run } from './listeners.js';

export type OnOpen = (ws: WebSocket, ctx: Context) => unknown;

/** RFC 6455, 7.4.1. */
const closeCodes = { goingAway: 1001, policy: 1008, tooBig: 1009, failure: 1011 } as const;

/** How long a peer may take to confirm a close, and the application's code to end after one. */
const graceMs = 3000;

/** Resolves when the socket has closed and the application's code for it has ended. */
export async function serveSocket(
  ws: WebSocket,
  ctx: KernelContext,
  onOpen: OnOpen,
  admission: Admission,
): Promise<void> {
  const open = ctx.exchange.compiled.runtime.keep(OpenConnections);
  const connection = new Connection(ws, ctx, admission);
  open.add(connection);
  await connection.serve(onOpen);
  open.delete(connection);
}

class OpenConnections extends Set<Connection> {
  constructor({ closing }: Runtime) {
    super();
    closing.addEventListener('abort', () => this.close());
  }

  close(): void {
    for (const one of this) one.end(closeCodes.goingAway, 'The server is shutting down.');
  }
}

class Connection {
  readonly #running = new Set<Promise<unknown>>();
  readonly #early: EarlyMessages;
  #isOpening = true;
  #wasActive = false;
  #isChecking = false;
  /** Set once Foyer has closed the socket. */
  #deadline: NodeJS.Timeout | undefined;
  #onClosed: (() => void) | undefined;

  constructor(
    private readonly ws: WebSocket,
    private readonly ctx: KernelContext,
    private readonly admission: Admission,
  ) {
    this.#early = new EarlyMessages(ws, ctx.exchange.bodySettings.limits.body, (message) =>
      emitThrough(this.#run, ws, 'message', message),
    );
    runEventListenersThrough(this.#run, ws);
    ws.emit = (event: string | symbol, ...args: unknown[]): boolean => {
      this.#emit(event, args);
      return ws.listenerCount(event) > 0;
    };
  }

  async serve(onOpen: OnOpen): Promise<void> {
    const stopHeartbeat = startHeartbeat(this.ws, () => {
      // A callback that has not listened by now only sends.
      this.#stopHolding();
      this.#run(() => this.#checkAdmission());
    });
    const closed = new Promise<void>((resolve) => (this.#onClosed = resolve));
    this.#run(() => this.#open(onOpen));
    await closed;
    stopHeartbeat();
    clearTimeout(this.#deadline);

    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise((resolve) => (timer = setTimeout(resolve, graceMs)));
    await Promise.race([this.#finishRunning(), timeUp]);
    clearTimeout(timer);
  }

  end(code: number, reason: string): void {
    const { ws } = this;
    if (this.#deadline || ws.readyState === ws.CLOSED) return;
    this.#deadline = setTimeout(() => ws.terminate(), graceMs);
    this.#early.clear();
    ws.resume();
    ws.close(code, reason);
  }

  async #open(onOpen: OnOpen): Promise<void> {
    try {
      await onOpen(this.ws, this.ctx);
    } finally {
      this.#stopHolding();
    }
  }

  #stopHolding(): void {
    this.#isOpening = false;
    this.#early.flush();
    this.#early.clear();
  }

  #emit(event: string | symbol, args: unknown[]): void {
    if (event === 'message' && !this.#isDueNow(args)) return;
    // A broken frame or an oversized message is the client's fault, and `ws` closes the socket.
    if (event === 'error') this.ctx.log.debug({ err: args[0] }, 'A WebSocket failed');
    emitThrough(this.#run, this.ws, event, args);
    if (event === 'close') this.#onClosed?.();
  }

  #isDueNow(message: unknown[]): boolean {
    // A peer may ignore the close and go on sending.
    if (this.#deadline) return false;
    this.#wasActive = true;
    if (!this.#isOpening || !this.#early.mustWait) return true;
    if (!this.#early.hold(message)) this.end(closeCodes.tooBig, 'Too many messages are unread.');
    return false;
  }

  /** What the code wrote to the session is stored when it has ended, as after a request. */
  readonly #run: Run = (work) => {
    const save = (): unknown => this.ctx.exchange.session?.save();
    try {
      const result = work();
      const rest = isThenable(result) ? Promise.resolve(result).then(save) : save();
      if (isThenable(rest)) this.#track(Promise.resolve(rest));
    } catch (error) {
      this.#fail(error);
    }
  };

  #track(work: Promise<unknown>): void {
    const tracked = work
      .catch((error: unknown) => this.#fail(error))
      .finally(() => this.#running.delete(tracked));
    this.#running.add(tracked);
  }

  async #finishRunning(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  #fail(error: unknown): void {
    if (isAbortion(this.ctx, error)) return;
    this.end(closeCodes.failure, 'Internal Server Error');
    logFailure(this.ctx, error);
  }

  async #checkAdmission(): Promise<void> {
    if (this.#isChecking) return;
    const wasActive = this.#wasActive;
    this.#wasActive = false;
    this.#isChecking = true;
    const objection = await this.admission.objection(wasActive);
    this.#isChecking = false;
    if (objection) this.end(closeCodes.policy, objection);
  }
}
