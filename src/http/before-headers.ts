import type { ServerResponse } from 'node:http';

/** Runs `listener` just before the headers are sent, whether by Foyer or by a write to `ctx.res`. */
export function beforeHeaders(res: ServerResponse, listener: () => void): void {
  const { writeHead } = res;
  function announcing(...args: unknown[]): ServerResponse {
    if (!res.headersSent) listener();
    return Reflect.apply(writeHead, res, args) as ServerResponse;
  }
  // V8 takes a function that is written straight into a property for a lasting one. It would keep
  // the whole request in memory until the next full collection.
  res.writeHead = announcing;
}

type LateHeader = readonly [name: string, valueOf: () => string];
const late = Symbol('late headers');
type ResponseWithLate = ServerResponse & { [late]?: LateHeader[] };

/** Sets a header just before the headers are sent, unless something else has set it by then. */
export function addLateHeader(res: ResponseWithLate, ...header: LateHeader): void {
  if (res[late]) return void res[late].push(header);
  const headers = (res[late] = [header]);
  beforeHeaders(res, () => {
    for (const [name, valueOf] of headers) {
      if (!res.hasHeader(name)) res.setHeader(name, valueOf());
    }
  });
}

/** The quick way, for an answer whose headers are all in one flat list of names and values. */
export function moveLateHeaders(res: ResponseWithLate, list: string[]): void {
  const headers = res[late];
  if (!headers) return;
  for (const [name, valueOf] of headers.splice(0)) {
    if (!list.includes(name)) list.push(name, valueOf());
  }
}
