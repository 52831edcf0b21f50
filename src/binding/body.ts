import { Refusal } from '../http/errors.js';
import type { Eventually } from '../http/eventually.js';
import type { Exchange, RequestBody, RequestContext } from '../http/exchange.js';
import { adoptBody, type ParsedRequest } from './adopt.js';
import type { HeaderValue } from './header-value.js';
import {
  contentTypeOf,
  formOf,
  multipartType,
  noBody,
  parseBody,
  urlEncodedType,
} from './parse-body.js';
import { bodyTooLarge } from './refusals.js';
import { collect, discardRest, inflate, isUnread, joined } from './transfer.js';

/** The multipart requests that were routed as having no `action` field. */
const routedWithoutAction = new WeakSet<Exchange>();

let multipart: Promise<typeof import('./multipart.js')> | undefined;

/** Each `import()` would resolve the module's path anew. */
function loadMultipart(): NonNullable<typeof multipart> {
  return (multipart ??= import('./multipart.js'));
}

export function hasBody({ req: { method, headers } }: RequestContext): boolean {
  if (method === 'GET' || method === 'HEAD') return false;
  return Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined;
}

/** Reads and parses the body, at most once. */
export function readBody(ctx: RequestContext): Eventually<RequestBody> {
  return (ctx.exchange.bodyRead ??= startReading(ctx));
}

/** A form's `action` field, found without writing to disk. The body can still be read. */
export async function readAction(ctx: RequestContext): Promise<string | undefined> {
  if (!hasBody(ctx)) return undefined;
  const type = contentTypeOf(ctx.req.headers['content-type']);
  if (type.value !== multipartType && type.value !== urlEncodedType) return undefined;

  if (type.value === multipartType && !ctx.exchange.bodyRead && !adoptBody(ctx)) {
    const { peekField } = await loadMultipart();
    const action = await peekField(ctx, type, 'action');
    if (action === undefined) routedWithoutAction.add(ctx.exchange);
    return action;
  }
  const { fields } = await readBody(ctx);
  return [fields.action].flat()[0];
}

function startReading(ctx: RequestContext): Eventually<RequestBody> {
  if (!hasBody(ctx)) return (ctx.exchange.body = noBody);
  const { req, exchange } = ctx;
  const type = contentTypeOf(req.headers['content-type']);
  const length = Number(req.headers['content-length']);
  const isPlain =
    length <= exchange.bodySettings.limits.body &&
    req.headers['content-encoding'] === undefined &&
    type.value !== multipartType;
  const isUntouched = isUnread(req) && (ctx.request as ParsedRequest).body === undefined;
  return isPlain && isUntouched ? readPlain(ctx, type, length) : readAny(ctx, type);
}

function keep(ctx: RequestContext, body: RequestBody): RequestBody {
  (ctx.request as ParsedRequest).body = body.value;
  return (ctx.exchange.body = body);
}

/** The usual body has a known and allowed length, and comes in the same packet as its headers. */
function readPlain(
  ctx: RequestContext,
  type: HeaderValue,
  length: number,
): Eventually<RequestBody> {
  const { req, exchange } = ctx;
  if (req.readableLength !== length) {
    return collect(req).then((chunks) =>
      keep(ctx, parseBody(joined(chunks), type, exchange.bodySettings)),
    );
  }
  const bytes = req.read() as Buffer;
  req.resume();
  try {
    return keep(ctx, parseBody(bytes, type, exchange.bodySettings));
  } catch (error) {
    // The bytes are gone, so the refusal has to be kept for a second reader.
    return Promise.reject(error);
  }
}

async function readAny(ctx: RequestContext, type: HeaderValue): Promise<RequestBody> {
  const adopted = adoptBody(ctx);
  if (adopted) return (ctx.exchange.body = adopted);
  try {
    if (type.value === multipartType) return keep(ctx, await readMultipartForm(ctx, type));
    return keep(ctx, parseBody(await readBytes(ctx), type, ctx.exchange.bodySettings));
  } catch (error) {
    await discardRest(ctx);
    throw error;
  }
}

async function readBytes({ req, exchange }: RequestContext): Promise<Buffer> {
  const { limits } = exchange.bodySettings;
  const encoding = req.headers['content-encoding'];
  if (!encoding && Number(req.headers['content-length']) > limits.body) throw bodyTooLarge(limits);
  if (!encoding && isUnread(req)) return joined(await collect(req, limits));
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of inflate(req, encoding)) {
    size += chunk.length;
    if (size > limits.body) throw bodyTooLarge(limits);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readMultipartForm(ctx: RequestContext, type: HeaderValue): Promise<RequestBody> {
  const { readMultipart } = await loadMultipart();
  const form = await readMultipart(ctx, type);
  if (form.fields.action !== undefined && routedWithoutAction.has(ctx.exchange)) {
    throw new Refusal(
      400,
      'The field "action" came too late to choose a route. Put it before the files, or in the query.',
    );
  }
  return formOf(form, ctx.exchange.bodySettings.limits);
}
