import type { Logger } from '../http/logger.js';
import { didYouMean } from '../model/suggest.js';
import { startupError } from './startup-error.js';

const levels = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'];

const silent: Logger = {
  debug() {},
  info() {},
  warn() {},
  error() {},
  isLevelEnabled: () => false,
};

/** The user's logger, or pino at `LOG_LEVEL`: readable on a terminal, and JSON elsewhere. */
export async function createLogger(option: Logger | false | undefined): Promise<Logger> {
  if (option !== undefined) return option || silent;
  const level = process.env.LOG_LEVEL?.trim().toLowerCase() || 'info';
  if (!levels.includes(level)) {
    const message = `"${level}" is not a log level. Use one of ${levels.join(', ')}.`;
    throw startupError('bad-option', 'LOG_LEVEL', message + didYouMean(level, levels));
  }
  if (level === 'silent') return silent;

  // Written at once, so that a process that is killed has not kept its last words to itself.
  const { default: pino } = await import('pino');
  const output = pino.destination({ sync: true });
  if (!process.stdout.isTTY) return pino<never>({ level }, output);
  const { readableLine } = await import('./terminal-log.js');
  return pino<never>({ level, base: null }, { write: (json) => output.write(readableLine(json)) });
}
