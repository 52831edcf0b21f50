import type { Context } from 'foyer-mvc';

const policy = [
  "default-src 'self'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'", // for the rules that files in deploy/ add to a page
  "object-src 'none'",
  "base-uri 'none'",
].join('; ');

/** Middleware, not a filter, so that it also covers the pages of requests that a guard refuses. */
export function contentSecurityPolicy(ctx: Context, next: () => Promise<void>): Promise<void> {
  ctx.set('Content-Security-Policy', policy);
  return next();
}
