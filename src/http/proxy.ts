import type { IncomingHttpHeaders } from 'node:http';

/** Koa believes the first value of each list, which a client can write. Only proxies' values stay. */
export function dropUntrustedValues(headers: IncomingHttpHeaders, proxies: number): void {
  for (const name of ['x-forwarded-proto', 'x-forwarded-host']) {
    const value = headers[name];
    if (typeof value === 'string' && value.includes(',')) {
      headers[name] = value.split(',').slice(-proxies).join(',').trim();
    }
  }
}
