import type { ServerResponse } from 'node:http';
import { beforeHeaders } from '../http/before-headers.js';
import { Refusal } from '../http/errors.js';
import type { RequestContext } from '../http/exchange.js';
import { isHandshake } from '../http/handshake.js';
import { isRead, methodOf } from '../http/reply.js';
import type { Sourced } from '../model/origin.js';

/** The origins that `@CrossOrigin` lets in. */
export type AllowedOrigins = readonly Sourced<string>[];

/** Refuses an unsafe request from another origin, unless the handler allows that origin. */
export function checkCrossSite(ctx: RequestContext, allowed: AllowedOrigins): void {
  if (allowed.length > 0) {
    const isAllowed = shareWithOrigin(ctx, allowed);
    if (ctx.res.hasHeader('access-control-allow-origin')) exposeLaterHeaders(ctx.res);
    if (isAllowed) return;
  }
  // A page on any site can open a WebSocket with the visitor's cookies, and read from it.
  const kind = isHandshake(ctx.req) ? 'WebSocket' : methodOf(ctx);
  if (isSafe(kind) || !isFromAnotherOrigin(ctx)) return;
  throw new Refusal(
    403,
    `A ${kind} from another origin is refused here. ${adviceFor(ctx, allowed)}`,
  );
}

function adviceFor({ req, res }: RequestContext, allowed: AllowedOrigins): string {
  if (req.headers.origin === 'null' && req.headers['sec-fetch-site'] === undefined) {
    return (
      'Its Origin is "null", as a browser sends it from a page with "Referrer-Policy: no-referrer", ' +
      'which helmet sets. Set Referrer-Policy to "same-origin", or use HTTPS.'
    );
  }
  if (allowed.some(({ value }) => value === '*')) {
    return "@CrossOrigin('*') does not allow cookies or BASIC login. Name the origin there.";
  }
  const advice = 'To allow that origin, name it in @CrossOrigin on the handler.';
  const hasCorsMiddleware = res.hasHeader('access-control-allow-origin');
  return hasCorsMiddleware ? `${advice} CORS middleware does not lift this check.` : advice;
}

/** Those that a page may read anyway, those that it never may, and those meant for the browser. */
const needsNoExposing =
  /^(access-control-.*|cache-control|content-(language|length|type)|expires|last-modified|pragma|set-cookie|vary|x-content-type-options|x-frame-options|referrer-policy)$/;

/** Lets the other origin's page read the headers that are set from now on, such as `Location`. */
function exposeLaterHeaders(res: ServerResponse): void {
  const earlier = res.getHeaders();
  beforeHeaders(res, () => {
    if (res.hasHeader('access-control-expose-headers')) return;
    const names = res
      .getHeaderNames()
      .filter((name) => res.getHeader(name) !== earlier[name] && !needsNoExposing.test(name));
    if (names.length > 0) res.setHeader('Access-Control-Expose-Headers', names.join(', '));
  });
}

/** Whether another site may send this method unchecked. */
export function isSafe(method: string): boolean {
  return isRead(method) || method === 'OPTIONS';
}

function isFromAnotherOrigin(ctx: RequestContext): boolean {
  const { origin, 'sec-fetch-site': site } = ctx.req.headers;
  // Only a browser sets this header, and it holds behind a proxy that changes Host.
  if (site === 'same-origin') return false;
  if (site !== undefined && site !== 'none') return true;
  if (origin === undefined) return false;
  if (!URL.canParse(origin)) return true;

  const { protocol, host } = new URL(origin);
  if (ctx.secure && protocol !== 'https:') return true;
  const own = `${protocol}//${ctx.host}`;
  return !URL.canParse(own) || new URL(own).host !== host;
}

/** Sets the CORS headers, and tells whether the request's origin is allowed. */
function shareWithOrigin(ctx: RequestContext, allowed: AllowedOrigins): boolean {
  const { origin } = ctx.req.headers;
  ctx.vary('Origin');
  if (origin === undefined) return false;
  if (allowed.some(({ value }) => value === origin)) {
    ctx.set({ 'Access-Control-Allow-Origin': origin, 'Access-Control-Allow-Credentials': 'true' });
    return true;
  }
  if (!allowed.some(({ value }) => value === '*')) return false;
  ctx.set('Access-Control-Allow-Origin', '*');
  // A plain form on any site would otherwise act with the visitor's cookies or BASIC login.
  const { cookie, authorization = '' } = ctx.req.headers;
  return cookie === undefined && !/^basic\s/i.test(authorization);
}

/** The method that a CORS preflight asks about. */
export function preflightMethod(ctx: RequestContext): string | undefined {
  if (methodOf(ctx) !== 'OPTIONS' || ctx.req.headers.origin === undefined) return undefined;
  return ctx.req.headers['access-control-request-method'];
}

/** Answers the preflight, if its origin is allowed. It carries no credentials to guard. */
export function answerPreflight(ctx: RequestContext, allowed: AllowedOrigins): boolean {
  if (allowed.length === 0 || !shareWithOrigin(ctx, allowed)) return false;
  const headers = ctx.get('Access-Control-Request-Headers');
  if (headers !== '') ctx.set('Access-Control-Allow-Headers', headers);
  ctx.set('Access-Control-Allow-Methods', ctx.get('Access-Control-Request-Method'));
  ctx.set('Access-Control-Max-Age', '600');
  ctx.status = 204;
  return true;
}
