import cluster, { type Worker } from 'node:cluster';
import type { Logger } from '../http/logger.js';
import { messageOf, StartupError, type Problem } from '../model/problems.js';
import { exitSoon, type Controls } from './signals.js';
import { startupError } from './startup-error.js';

interface Running extends Controls {
  readonly url: string;
  renewCertificate(): void;
}

/** The key `foyer` tells these from messages that the application sends. */
type Message =
  | { readonly foyer: 'ready'; readonly url: string }
  | { readonly foyer: 'reload' | 'renew' | 'close' }
  | { readonly foyer: 'reloaded'; readonly problems: readonly Problem[] };

const firstDelayMs = 100;
const longestDelayMs = 30_000;
/** A worker that lasted this long was not part of a crash loop. */
const steadyMs = 10_000;

export const isPrimary = cluster.isPrimary;

export async function startWorkers(count: number, logger: Logger): Promise<Running> {
  const slots = Array.from({ length: count }, () => new Slot(logger));
  const close = async (): Promise<void> => {
    await Promise.all(slots.map((slot) => slot.close()));
  };
  const reload = async (): Promise<void> => {
    const answers = await Promise.all(slots.map((slot) => slot.reload()));
    const problems = answers.find((found) => found.length > 0);
    if (problems) throw new StartupError(problems);
  };
  const renewCertificate = (): void => slots.forEach((slot) => void slot.tell({ foyer: 'renew' }));

  // The first starts alone, so that a failure is told once and a first run's set-up is no race.
  const url = await slots[0]?.start();
  const urls = url ? await Promise.all(slots.slice(1).map((slot) => slot.start())) : [];
  if (url && urls.every(Boolean)) return { url, reload, renewCertificate, close };
  await close();
  const message = 'A worker exited before it listened. Its own message, above, says why.';
  throw startupError('init-failed', 'the option workers', message);
}

export function joinPrimary(app: Running): void {
  const tell = (message: Message): void => void cluster.worker?.send(message, () => {});
  const leave = async (): Promise<void> => {
    await app.close();
    cluster.worker?.disconnect();
    exitSoon();
  };
  // A terminal or a supervisor signals the whole group, which would end a worker in mid-request.
  process.on('SIGINT', leave).on('SIGTERM', leave);
  process.on('SIGHUP', () => {});
  process.on('message', async (message: Message | null) => {
    if (message?.foyer === 'reload') {
      tell({ foyer: 'reloaded', problems: await app.reload().then(() => [], problemsOf) });
    } else if (message?.foyer === 'renew') {
      app.renewCertificate();
    } else if (message?.foyer === 'close') {
      await leave();
    }
  });
  tell({ foyer: 'ready', url: app.url });
}

function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof StartupError) return error.problems;
  return [{ code: 'init-failed', place: `worker ${process.pid}`, message: messageOf(error) }];
}

/** The place of one worker, which is filled again when that worker dies. */
class Slot {
  readonly #logger: Logger;
  #worker: Worker | undefined;
  #ready: Promise<string | undefined> = Promise.resolve(undefined);
  #reloaded: Promise<readonly Problem[]> = Promise.resolve([]);
  #hasServed = false;
  #closing = false;
  #delayMs = firstDelayMs;
  #replacement: NodeJS.Timeout | undefined;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  /** Resolves to the worker's URL, or to nothing if it exits before it listens. */
  start(): Promise<string | undefined> {
    const worker = (this.#worker = cluster.fork());
    const born = performance.now();
    worker.on('error', (err) => this.#logger.error({ err }, 'A worker could not be reached.'));
    worker.once('exit', (code, signal) => {
      this.#worker = undefined;
      if (performance.now() - born > steadyMs) this.#delayMs = firstDelayMs;
      if (this.#hasServed && !this.#closing) this.#replace(worker, signal ?? code);
    });
    this.#ready = answerOf(worker, 'ready').then((answer) => {
      if (answer) this.#hasServed = true;
      return answer?.url;
    });
    return this.#ready;
  }

  /** One at a time, so that each answer belongs to its question. */
  reload(): Promise<readonly Problem[]> {
    this.#reloaded = this.#reloaded.then(async () => {
      const worker = await this.tell({ foyer: 'reload' });
      return (worker && (await answerOf(worker, 'reloaded')))?.problems ?? [];
    });
    return this.#reloaded;
  }

  async close(): Promise<void> {
    this.#closing = true;
    clearTimeout(this.#replacement);
    const worker = await this.tell({ foyer: 'close' });
    if (worker) await new Promise((resolve) => worker.once('exit', resolve));
  }

  /** Waits for a worker that is still starting, which would miss the message. */
  async tell(message: Message): Promise<Worker | undefined> {
    await this.#ready;
    // Sending fails only to a worker that is exiting, and its exit is handled.
    this.#worker?.send(message, () => {});
    return this.#worker;
  }

  #replace(worker: Worker, exit: string | number): void {
    const fields = { worker: worker.process.pid, exit, delayMs: this.#delayMs };
    this.#logger.error(fields, 'A worker died, and will be replaced.');
    this.#replacement = setTimeout(() => void this.start(), this.#delayMs);
    this.#delayMs = Math.min(this.#delayMs * 2, longestDelayMs);
  }
}

/** The worker's next message of a kind, or nothing if it exits first. */
function answerOf<Kind extends 'ready' | 'reloaded'>(
  worker: Worker,
  kind: Kind,
): Promise<Extract<Message, { foyer: Kind }> | undefined> {
  return new Promise((resolve) => {
    const settle = (answer?: Extract<Message, { foyer: Kind }>): void => {
      worker.off('message', onMessage).off('exit', onExit);
      resolve(answer);
    };
    const onMessage = (message: Message | null): void => {
      if (message?.foyer === kind) settle(message as Extract<Message, { foyer: Kind }>);
    };
    const onExit = (): void => settle();
    worker.on('message', onMessage).on('exit', onExit);
  });
}
