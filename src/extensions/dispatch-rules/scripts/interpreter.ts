import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import type { Logger } from '../../../http/logger.js';
import type { Script } from './find.js';
import type { InterpreterCommand } from './languages.js';
import type { ScriptCall, ScriptFailure, ScriptReply, ScriptRequest } from './protocol.js';

export interface InterpreterOptions {
  readonly command: InterpreterCommand;
  readonly root: string;
  readonly timeoutMs: number;
  readonly logger: Logger;
}

const startTimeoutMs = 120_000;
const hasProcessGroups = process.platform !== 'win32';

/** One process, which runs one script at a time. */
export class Interpreter {
  /** Rejects with the reason if the process ends before it is ready. */
  readonly ready: Promise<void>;
  /** Resolves to how the process ended. */
  readonly ended: Promise<string>;
  isAlive = true;

  readonly #timeoutMs: number;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #sentSources = new Map<string, string>();
  #socket: Socket | undefined;
  #running: Script | undefined;
  #settle: ((outcome: ScriptReply | ScriptFailure) => void) | undefined;
  #stopReason: string | undefined;
  #complaints = '';

  constructor({ command, root, timeoutMs, logger }: InterpreterOptions) {
    this.#timeoutMs = timeoutMs;
    // In a group of its own, it is spared a terminal's Ctrl-C while requests are finishing.
    const child = (this.#child = spawn(command.program, command.arguments, {
      cwd: root,
      env: { ...process.env, ...command.environment },
      detached: hasProcessGroups,
    }));
    this.ended = this.#awaitEnd();
    child.stdin.on('error', () => this.stop());
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      logger.info({ script: this.#running?.name, output: text.trimEnd() }, 'A script printed');
    });
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.#complaints = (this.#complaints + text).slice(0, 1000);
      logger.warn({ script: this.#running?.name, output: text.trimEnd() }, 'A script printed');
    });
    this.ready = this.#connect();
  }

  run(script: Script, request: ScriptRequest): Promise<ScriptReply> {
    const { file, source } = script;
    const isKnown = this.#sentSources.get(file) === source;
    const call: ScriptCall = { ...request, file, source: isKnown ? undefined : source };
    this.#sentSources.set(file, source);
    this.#running = script;
    this.#socket?.write(`${wellFormed(JSON.stringify(call))}\n`);

    const giveUp = (): void => this.stop(`it gave no answer in ${this.#timeoutMs} ms`);
    const timer = setTimeout(giveUp, this.#timeoutMs);
    return new Promise((resolve, reject) => {
      this.#settle = (outcome) => {
        clearTimeout(timer);
        this.#settle = undefined;
        if ('error' in outcome) {
          reject(new Error(`The script ${script.name} failed: ${outcome.error}`));
        } else resolve(outcome);
      };
    });
  }

  /** Ends the process, and those that its scripts started. */
  stop(reason?: string): void {
    if (!this.isAlive) return;
    this.isAlive = false;
    this.#stopReason = reason;
    const { pid } = this.#child;
    try {
      if (pid !== undefined) process.kill(hasProcessGroups ? -pid : pid, 'SIGKILL');
    } catch {
      // They have all ended already.
    }
  }

  async #awaitEnd(): Promise<string> {
    const exit = await once(this.#child, 'exit').then(
      ([code, signal]) => `its interpreter ended with ${signal ?? `the exit code ${code}`}`,
      (error: Error) => error.message,
    );
    this.stop();
    this.#socket?.destroy();
    const reason = this.#stopReason ?? exit;
    this.#settle?.({ error: `${reason}.` });
    return reason;
  }

  async #connect(): Promise<void> {
    const token = randomUUID();
    const callers = new Set<Socket>();
    const server = createServer({ noDelay: true });
    const timer = setTimeout(() => this.stop('it took too long to start'), startTimeoutMs);
    const connected = new Promise<Socket>((resolve) => {
      server.on('connection', (socket) => {
        callers.add(socket);
        // An error is followed by `close`, which is handled.
        socket.setEncoding('utf8').on('error', () => undefined);
        socket.once('data', (text: string) =>
          text === `${token}\n` ? resolve(socket) : socket.destroy(),
        );
      });
    });
    try {
      await once(server.listen(0, '127.0.0.1'), 'listening');
      this.#child.stdin.end(`${(server.address() as AddressInfo).port} ${token}\n`);
      const outcome = await Promise.race([connected, this.ended]);
      if (typeof outcome === 'string') throw new Error(`${outcome}. ${this.#complaints}`.trim());
      callers.delete(outcome);
      this.#listenTo(outcome);
    } catch (error) {
      this.stop();
      throw error;
    } finally {
      clearTimeout(timer);
      server.close();
      for (const stranger of callers) stranger.destroy();
    }
  }

  #listenTo(socket: Socket): void {
    this.#socket = socket;
    let line = '';
    socket.on('close', () => this.stop());
    socket.on('data', (text: string) => {
      line += text;
      if (!text.endsWith('\n')) return;
      try {
        this.#settle?.(JSON.parse(line) as ScriptReply | ScriptFailure);
      } catch {
        this.stop('its interpreter sent a damaged answer');
      }
      line = '';
    });
  }
}

/** JSON escapes only lone surrogates in this way, and not every language can hold one. */
function wellFormed(json: string): string {
  return json.replace(/\\(?:ud[89a-f]..|.)/g, (escape) => (escape.length > 2 ? '\ufffd' : escape));
}
