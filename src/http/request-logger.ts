import { format } from 'node:util';
import type { Logger } from './logger.js';

interface LogFunction {
  (message: string, ...values: unknown[]): void;
  (fieldsOrError: unknown, message?: string, ...values: unknown[]): void;
}

/** A pino logger whose entries carry the request's id. */
export interface RequestLogger {
  trace: LogFunction;
  debug: LogFunction;
  info: LogFunction;
  warn: LogFunction;
  error: LogFunction;
  fatal: LogFunction;
  isLevelEnabled(level: string): boolean;
  child(fields: object): RequestLogger;
}

/** pino's own child, or else a stand-in that takes the same arguments. */
export function childOf(logger: Logger, fields: object): RequestLogger {
  if (typeof Reflect.get(logger, 'child') === 'function') {
    return (logger as RequestLogger).child(fields);
  }

  function at(level: 'debug' | 'info' | 'warn' | 'error'): LogFunction {
    return (...args: unknown[]) => {
      const first = typeof args[0] === 'object' ? (args.shift() as object | null) : undefined;
      if (!(first instanceof Error)) return logger[level]({ ...fields, ...first }, format(...args));
      logger[level]({ ...fields, err: first }, format(...args) || first.message);
    };
  }
  return {
    trace: at('debug'),
    debug: at('debug'),
    info: at('info'),
    warn: at('warn'),
    error: at('error'),
    fatal: at('error'),
    isLevelEnabled: (level) => logger.isLevelEnabled(level),
    child: (more) => childOf(logger, { ...fields, ...more }),
  };
}
