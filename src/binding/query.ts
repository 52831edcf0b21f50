import type { Fields, ParsedQuery, RequestContext } from '../http/exchange.js';
import { utf8Or } from './charsets.js';
import { charsetIn, parseUrlEncoded } from './fields.js';
import { isTree, nest, ownValue, type Tree } from './nest.js';
import { isScalar } from './scalars.js';

/** `ctx.querystring`, which parses the whole URL to find it. */
function queryTextOf(ctx: RequestContext): string {
  const { url = '' } = ctx.req;
  if (url.includes('#')) return ctx.querystring;
  const mark = url.indexOf('?');
  return mark < 0 ? '' : url.slice(mark + 1);
}

function parsedQuery(ctx: RequestContext): ParsedQuery {
  const { exchange } = ctx;
  const text = queryTextOf(ctx);
  if (exchange.query?.text === text) return exchange.query;
  const { encoding, limits } = exchange.bodySettings;
  const fields = parseUrlEncoded(text, utf8Or(charsetIn(text) ?? encoding), limits);
  return (exchange.query = { text, fields, tree: undefined });
}

export function queryOf(ctx: RequestContext): Fields {
  return parsedQuery(ctx).fields;
}

/** The query with `a[b]` and `a.b` nested. */
export function nestedQueryOf(ctx: RequestContext): Tree {
  const query = parsedQuery(ctx);
  return (query.tree ??= nest([query.fields], ctx.exchange.bodySettings.limits));
}

function bodyValueOf({ exchange: { body } }: RequestContext, name: string): unknown {
  if (body?.kind === 'json' && isTree(body.value)) return ownValue(body.value, name);
  return body?.fields[name];
}

/** The values of a field in the query, then those in a form or at the top of a JSON object. */
export function parameterValuesOf(ctx: RequestContext, name: string): string[] {
  return [queryOf(ctx)[name], bodyValueOf(ctx, name)].flat().filter(isScalar).map(String);
}

export function parameterOf(ctx: RequestContext, name: string): string | undefined {
  return parameterValuesOf(ctx, name)[0];
}
