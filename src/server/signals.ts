import { constants } from 'node:os';
import type { Logger } from '../http/logger.js';
import { StartupError } from '../model/problems.js';

export interface Controls {
  close(): Promise<void>;
  reload(): Promise<void>;
}

/** npm passes on a Ctrl-C that the terminal has already delivered, which is not a second one. */
const echoMs = 250;

// Signals belong to the process, so all of its applications share one set of listeners.
const running = new Map<Controls, Logger>();
let stoppingSince: number | undefined;

/** Closes on SIGINT and SIGTERM, and reloads on SIGHUP, until the result is called. */
export function handleSignals(app: Controls, logger: Logger): () => void {
  if (running.size === 0 && stoppingSince === undefined) {
    process.on('SIGINT', stop).on('SIGTERM', stop).on('SIGHUP', reload);
  }
  running.set(app, logger);
  return () => {
    running.delete(app);
    if (running.size > 0 || stoppingSince !== undefined) return;
    process.off('SIGINT', stop).off('SIGTERM', stop).off('SIGHUP', reload);
  };
}

/** Leaves a moment for a natural exit, which a forgotten timer or pool would put off for ever. */
export function exitSoon(): void {
  setTimeout(() => process.exit(), 500).unref();
}

async function stop(signal: NodeJS.Signals): Promise<void> {
  if (stoppingSince !== undefined) {
    if (performance.now() - stoppingSince > echoMs) process.exit(128 + constants.signals[signal]);
    return;
  }
  stoppingSince = performance.now();
  const closings = [...running].map(async ([app, logger]) => {
    logger.info({ signal }, 'Shutting down. A second signal exits at once.');
    await app.close().catch((err: unknown) => {
      logger.error({ err }, 'The shutdown failed.');
      process.exitCode = 1;
    });
  });
  await Promise.all(closings);
  // An application that listens for the signal itself decides when it is done.
  if (process.listenerCount(signal) === 1) exitSoon();
}

function reload(): void {
  if (stoppingSince !== undefined) return;
  for (const [app, logger] of running) {
    app.reload().catch((err: unknown) => {
      // reload() has logged the problems of a broken file.
      if (!(err instanceof StartupError)) logger.error({ err }, 'The reload failed.');
    });
  }
}
