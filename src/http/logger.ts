type LogMethod = (fields: object, message: string) => void;

/** The part of pino's logger that Foyer uses. */
export interface Logger {
  debug: LogMethod;
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
  isLevelEnabled(level: string): boolean;
}
