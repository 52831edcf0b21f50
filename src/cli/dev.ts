import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { watchFiles } from '../config/watch.js';
import { CommandError, exitCodes, type Invocation } from './command.js';
import { entryOf, existingFiles } from './entry.js';
import { findPackage } from './packages.js';
import { counted, paint, print } from './terminal.js';

const stopDeadlineMs = 3000;

export async function develop(invocation: Invocation): Promise<number> {
  const entry = entryOf(invocation);
  const inherited = process.env.FOYER_CONFIG?.split(',').filter(Boolean) ?? [];
  const config = [...inherited, ...existingFiles(invocation.config)];
  const server = new DevServer(entry, config);

  let compiles = !existsSync('tsconfig.json');
  const compiler = compiles
    ? undefined
    : watchCompiler((errors) => {
        compiles = errors === 0;
        if (!compiles) return say(`${counted(errors, 'error')}. Waiting for a change.`);
        removeOrphans(dirname(entry));
        server.restart();
      });
  if (!compiler) server.restart();

  const watcher = watchFiles(
    () => [
      ...config,
      ...readdirSync('.').filter((name) => name.endsWith('.xml')),
      ...['views', 'WEB-INF'].flatMap(filesBelow),
      ...(compiler ? [] : filesBelow(dirname(entry)).filter((file) => /\.[cm]?js$/.test(file))),
    ],
    () => compiles && server.restart(),
  );

  const exitCode = await new Promise<number>((finish) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => finish(exitCodes.fine));
    }
    compiler?.on('exit', (code) => finish(code ? exitCodes.failed : exitCodes.fine));
  });
  watcher.close();
  await Promise.all([server.close(), stop(compiler)]);
  return exitCode;
}

/** The application's process. Restarts wait for one another, so that the port is free. */
class DevServer {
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

async function stop(child: ChildProcess | undefined): Promise<void> {
  if (!child || child.exitCode !== null || child.signalCode !== null) return;
  const deadline = setTimeout(() => child.kill('SIGKILL'), stopDeadlineMs);
  child.kill();
  await once(child, 'exit');
  clearTimeout(deadline);
}

/** Runs the project's own `tsc --watch`, passing on its errors but not its chatter. */
function watchCompiler(onCompiled: (errors: number) => void): ChildProcess {
  const typescript = findPackage('typescript', '.');
  if (typescript === undefined) {
    throw new CommandError('TypeScript is not installed here. Run "npm install".');
  }
  say('Compiling');
  const flags = ['--watch', '--preserveWatchOutput', '--pretty', 'false', '--locale', 'en'];
  const compiler = spawn(process.execPath, [join(typescript, 'bin/tsc'), ...flags], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  createInterface(compiler.stdout).on('line', (line) => {
    const errors = / - Found (\d+) errors?\./.exec(line)?.[1];
    if (errors !== undefined) onCompiled(Number(errors));
    else if (!/^$| - (Starting compilation|File change detected)/.test(line)) print(line);
  });
  return compiler;
}

/** `tsc` leaves the output of a deleted source behind, where the scan would still find it. */
function removeOrphans(folder: string): void {
  for (const map of filesBelow(folder).filter((file) => /\.[cm]?js\.map$/.test(file))) {
    const source = soleSourceOf(map);
    if (source === undefined || existsSync(source)) continue;
    const output = map.replace(/\.map$/, '');
    for (const file of [output, map]) rmSync(file, { force: true });
    say(`Removed ${relative('.', output)}, whose source is gone`);
  }
}

/** Only of a map as `tsc` writes it by default: a copied library's map also lacks its sources. */
function soleSourceOf(map: string): string | undefined {
  const pattern = /^\{"version":3,"file":"[^"]*","sourceRoot":"","sources":\["([^"]+ts)"\]/;
  const source = pattern.exec(readFileSync(map, 'utf8'))?.[1];
  return source === undefined ? undefined : resolve(dirname(map), source);
}

function filesBelow(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        return entry.isDirectory() ? filesBelow(path) : path;
      });
  } catch {
    // A folder need not exist, and may go while it is read.
    return [];
  }
}

function say(message: string): void {
  print(`${paint('cyan', 'foyer')} ${message}`);
}
