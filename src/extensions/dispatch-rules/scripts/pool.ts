import { messageOf } from '../../../model/problems.js';
import type { Script } from './find.js';
import { Interpreter, type InterpreterOptions } from './interpreter.js';
import type { ScriptReply, ScriptRequest } from './protocol.js';

interface Job {
  readonly script: Script;
  readonly request: ScriptRequest;
  resolve(reply: ScriptReply): void;
  reject(error: unknown): void;
}

const maxInterpreters = 4;
/** How long a request waits behind slow scripts before another interpreter is started. */
const patienceMs = 250;

/** The interpreters of one language, and the requests that wait for one. */
export class Pool {
  readonly #options: InterpreterOptions;
  readonly #all = new Set<Interpreter>();
  readonly #idle = new Set<Interpreter>();
  readonly #waiting = new Set<Job>();
  #starting: Promise<void> | undefined;
  #patience: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(options: InterpreterOptions) {
    this.#options = options;
  }

  /** Resolves once there is an interpreter. */
  async warm(): Promise<void> {
    if (this.#all.size === 0) await this.#grow();
  }

  run(script: Script, request: ScriptRequest): Promise<ScriptReply> {
    return new Promise((resolve, reject) => {
      this.#waiting.add({ script, request, resolve, reject });
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#patience);
    this.#dispatch();
    for (const interpreter of this.#all) interpreter.stop('the application was closed');
    await Promise.all([...this.#all].map((interpreter) => interpreter.ended));
  }

  #dispatch(): void {
    if (this.#isClosed) return this.#failWaiting('the application was closed.');
    for (const job of this.#waiting) {
      const interpreter = [...this.#idle].find(({ isAlive }) => isAlive);
      if (!interpreter) return this.#seekInterpreter(job);
      this.#waiting.delete(job);
      void this.#runOn(interpreter, job);
    }
  }

  async #runOn(interpreter: Interpreter, job: Job): Promise<void> {
    this.#idle.delete(interpreter);
    await interpreter.run(job.script, job.request).then(job.resolve, job.reject);
    if (interpreter.isAlive) this.#idle.add(interpreter);
    else if (this.#all.size === 0) this.#growInBackground();
    this.#dispatch();
  }

  #seekInterpreter(job: Job): void {
    if (this.#all.size === 0) return this.#growInBackground();
    if (this.#all.size >= maxInterpreters) return;
    this.#patience ??= setTimeout(() => {
      this.#patience = undefined;
      if (this.#waiting.has(job)) this.#growInBackground();
      else this.#dispatch();
    }, patienceMs);
  }

  #growInBackground(): void {
    if (this.#isClosed || this.#starting || this.#all.size >= maxInterpreters) return;
    this.#grow().catch((error: unknown) => {
      if (this.#isClosed) return;
      this.#options.logger.error({ err: error }, 'An interpreter could not be started');
      if (this.#all.size === 0) this.#failWaiting(messageOf(error));
    });
  }

  #grow(): Promise<void> {
    return (this.#starting ??= this.#startInterpreter().then(
      () => {
        this.#starting = undefined;
        this.#dispatch();
      },
      (error: unknown) => {
        this.#starting = undefined;
        throw error;
      },
    ));
  }

  async #startInterpreter(): Promise<void> {
    const interpreter = new Interpreter(this.#options);
    this.#all.add(interpreter);
    void interpreter.ended.then(() => {
      this.#all.delete(interpreter);
      this.#idle.delete(interpreter);
      this.#dispatch();
    });
    await interpreter.ready.catch((error: unknown) => {
      this.#all.delete(interpreter);
      throw error;
    });
    this.#idle.add(interpreter);
  }

  #failWaiting(reason: string): void {
    for (const { script, reject } of this.#waiting) {
      reject(new Error(`The script ${script.name} could not be run: ${reason}`));
    }
    this.#waiting.clear();
  }
}
