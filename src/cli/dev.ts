import { existsSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { deployedNames } from '../config/environment.js';
import { watchFiles } from '../config/watch.js';
import { exitCodes, type Invocation } from './command.js';
import { DevChecker } from './dev-checker.js';
import { removeOrphans, watchCompiler } from './dev-compiler.js';
import { DevServer, stop } from './dev-server.js';
import { entryOf } from './entry.js';
import { existingFiles, filesBelow } from './files.js';
import { counted, print, say } from './terminal.js';

export async function develop(invocation: Invocation): Promise<number> {
  const entry = entryOf(invocation);
  const config = [...deployedNames(), ...existingFiles(invocation.config)];
  const server = new DevServer(entry, config);
  const configOptions = (invocation.config ?? []).flatMap((file) => ['--config', file]);
  const checker = new DevChecker(['--entry', entry, ...configOptions]);
  const isTypeScript = existsSync('tsconfig.json');
  let isRunnable = !isTypeScript;

  function onCompiling(): void {
    void checker.pause();
  }

  function onCompiled(errors: number, lines: readonly string[]): void {
    isRunnable = errors === 0;
    removeOrphans(dirname(entry));
    if (isRunnable) server.restart();
    // The errors may be those of old declarations, as when a route and a link to it are both new.
    void checker.resume(() => {
      if (errors === 0) return;
      print(...lines);
      say(`${counted(errors, 'error')}. Waiting for a change.`);
    });
  }

  function onChanged(): void {
    if (isRunnable) server.restart();
    void checker.refresh();
  }

  function watchedFiles(): string[] {
    const scripts = isTypeScript ? [] : filesBelow(dirname(entry));
    return [
      ...config,
      ...readdirSync('.').filter((name) => name.endsWith('.xml')),
      ...['views', 'WEB-INF'].flatMap(filesBelow),
      ...scripts.filter((file) => /\.[cm]?js$/.test(file)),
    ];
  }

  const compiler = isTypeScript ? watchCompiler(onCompiling, onCompiled) : undefined;
  const watcher = watchFiles(watchedFiles, onChanged);
  // The watcher holds no process open, and after a crash there may be nothing else that does.
  const keepAlive = setInterval(() => undefined, 60_000);
  if (isRunnable) onChanged();

  const exitCode = await new Promise<number>((finish) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => finish(exitCodes.fine));
    }
    compiler?.on('exit', (code) => finish(code ? exitCodes.failed : exitCodes.fine));
  });
  watcher.close();
  clearInterval(keepAlive);
  await Promise.all([server.close(), checker.pause(), stop(compiler)]);
  return exitCode;
}
