import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { relative } from 'node:path';
import { say } from './terminal.js';

const stopDeadlineMs = 3000;

/** The application's process. Restarts wait for one another, so that the port is free. */
export class DevServer {
  #child: ChildProcess | undefined;
  #queue = Promise.resolve();
  #turn = 0;

  constructor(
    private readonly entry: string,
    private readonly config: readonly string[],
  ) {}

  restart(): void {
    const isFirst = this.#turn === 0;
    const turn = ++this.#turn;
    this.#queue = this.#stop().then(() => {
      if (turn !== this.#turn) return;
      say(`${isFirst ? 'Starting' : 'Restarting'} ${relative('.', this.entry)}`);
      this.#start();
    });
  }

  close(): Promise<void> {
    this.#turn++;
    return this.#stop();
  }

  #start(): void {
    const env = { NODE_ENV: 'development', ...process.env, FOYER_CONFIG: this.config.join(',') };
    const args = ['--enable-source-maps', this.entry];
    const child = spawn(process.execPath, args, { env, stdio: 'inherit' });
    child.on('exit', (code) => {
      if (child === this.#child && code !== 0) say('It has stopped. Waiting for a change.');
    });
    this.#child = child;
  }

  #stop(): Promise<void> {
    const child = this.#child;
    this.#child = undefined;
    return this.#queue.then(() => stop(child));
  }
}

export async function stop(child: ChildProcess | undefined): Promise<void> {
  if (!child || child.exitCode !== null || child.signalCode !== null) return;
  const deadline = setTimeout(() => child.kill('SIGKILL'), stopDeadlineMs);
  child.kill();
  await once(child, 'exit');
  clearTimeout(deadline);
}
