import type { ServerResponse } from 'node:http';

/** Runs `listener` just before the headers are sent, whether by Foyer or by a write to `ctx.res`. */
export function beforeHeaders(res: ServerResponse, listener: () => void): void {
  const { writeHead } = res;
  res.writeHead = (...args: unknown[]) => {
    if (!res.headersSent) listener();
    return Reflect.apply(writeHead, res, args) as ServerResponse;
  };
}
