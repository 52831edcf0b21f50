import { statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { contentType } from 'mime-types';
import { isPrivate } from '../http/caching.js';
import { Refusal } from '../http/errors.js';
import { after, type Eventually } from '../http/eventually.js';
import type { RequestContext } from '../http/exchange.js';
import { isRead, methodOf, setBody } from '../http/reply.js';
import { BytesStream } from '../http/streams.js';
import type { Model } from '../model/model.js';
import { extensionOf } from '../model/patterns.js';
import { checkPreconditions, clientHas, rangeOf, type ByteRange } from './conditions.js';
import { FileCache, type Snapshot } from './file-cache.js';
import { hasFingerprint } from './fingerprints.js';

const cache = new FileCache();
/** Without `public`, which would let a proxy keep an answer to a request with credentials. */
const forEver = 'max-age=31536000, immutable';

/** Leaves a file that `PublicFolder` found on `ctx`, where filters and middleware can see it. */
export function serveFile(
  ctx: RequestContext,
  folder: string,
  path: string,
  mimeTypes: Model['mimeTypes'],
): Eventually<void> {
  const file = folder + path;
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw gone();
  return after(cache.get(file, stats) ?? cache.read(file).catch(refuse), (snapshot) =>
    answer(ctx, file, snapshot, typeOf(path, snapshot, mimeTypes)),
  );
}

function answer(
  ctx: RequestContext,
  file: string,
  snapshot: Snapshot,
  type: string,
): Eventually<void> {
  const { req, res } = ctx;
  const isErrorPage = ctx.exchange.dispatcher === 'ERROR';
  const isResource = !isErrorPage && isRead(methodOf(ctx));
  const size = snapshot.bytes?.length ?? snapshot.stats.size;

  if (isResource) checkPreconditions(req.headers, snapshot);
  if (isResource && clientHas(req.headers, snapshot)) {
    ctx.status = 304;
    return describeResource(ctx, file, snapshot);
  }
  const takesRange = isResource && req.method === 'GET';
  const range = takesRange ? rangeOf(req.headers, snapshot, size) : undefined;
  const wholeStatus = isErrorPage ? ctx.status : 200;

  return after(contentOf(file, snapshot, range), (content) => {
    res.setHeader('Content-Type', type);
    if (content instanceof BytesStream) setBody(ctx, content);
    // Koa's own setter sees to it that the file is closed.
    else ctx.body = content;
    res.setHeader('Content-Length', String(range ? range.end - range.start + 1 : size));
    const status = range ? 206 : wholeStatus;
    if (ctx.status !== status) ctx.status = status;
    if (range) res.setHeader('Content-Range', `bytes ${range.start}-${range.end}/${size}`);
    if (isResource) describeResource(ctx, file, snapshot);
  });
}

function describeResource({ req, res }: RequestContext, file: string, snapshot: Snapshot): void {
  res.setHeader('Accept-Ranges', 'bytes');
  res.setHeader('Last-Modified', snapshot.lastModified);
  res.setHeader('ETag', snapshot.etag);
  if (res.hasHeader('cache-control')) return;
  const reuse = hasFingerprint(req.url ?? '', file, snapshot) ? forEver : 'no-cache';
  res.setHeader('Cache-Control', isPrivate(res) ? `private, ${reuse}` : reuse);
}

function contentOf(
  file: string,
  { bytes, stats }: Snapshot,
  range: ByteRange | undefined,
): Eventually<Readable> {
  if (bytes) return new BytesStream(range ? bytes.subarray(range.start, range.end + 1) : bytes);
  const { start, end } = range ?? { start: 0, end: stats.size - 1 };
  return open(file).then((handle) => handle.createReadStream({ start, end }), refuse);
}

function typeOf(path: string, snapshot: Snapshot, mimeTypes: Model['mimeTypes']): string {
  const extension = extensionOf(path)?.toLowerCase() ?? '';
  const configured = mimeTypes.get(extension)?.value;
  const type = contentType(configured ?? extension) || 'application/octet-stream';
  if (!snapshot.declaresLegacyCharset || configured?.includes('charset')) return type;
  // A charset in the header would override the one that a page or a style sheet declares.
  return /^text\/(html|css)(?=;)/.exec(type)?.[0] ?? type;
}

function gone(): Refusal {
  return new Refusal(404, 'The file is gone.');
}

function refuse(error: NodeJS.ErrnoException): never {
  throw error.code === 'ENOENT' ? gone() : error;
}
