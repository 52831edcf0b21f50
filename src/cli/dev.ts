import { existsSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { deployedNames } from '../config/environment.js';
import { watchFiles } from '../config/watch.js';
import { exitCodes, type Invocation } from './command.js';
import { removeOrphans, watchCompiler } from './dev-compiler.js';
import { DevServer, stop } from './dev-server.js';
import { entryOf } from './entry.js';
import { existingFiles, filesBelow } from './files.js';
import { counted, say } from './terminal.js';

export async function develop(invocation: Invocation): Promise<number> {
  const entry = entryOf(invocation);
  const config = [...deployedNames(), ...existingFiles(invocation.config)];
  const server = new DevServer(entry, config);
  const isTypeScript = existsSync('tsconfig.json');
  let isRunnable = !isTypeScript;

  function onCompiled(errors: number): void {
    isRunnable = errors === 0;
    if (!isRunnable) return say(`${counted(errors, 'error')}. Waiting for a change.`);
    removeOrphans(dirname(entry));
    server.restart();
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

  const compiler = isTypeScript ? watchCompiler(onCompiled) : undefined;
  const watcher = watchFiles(watchedFiles, () => isRunnable && server.restart());
  // The watcher holds no process open, and after a crash there may be nothing else that does.
  const keepAlive = setInterval(() => undefined, 60_000);
  if (isRunnable) server.restart();

  const exitCode = await new Promise<number>((finish) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => finish(exitCodes.fine));
    }
    compiler?.on('exit', (code) => finish(code ? exitCodes.failed : exitCodes.fine));
  });
  watcher.close();
  clearInterval(keepAlive);
  await Promise.all([server.close(), stop(compiler)]);
  return exitCode;
}
