import { statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { contentType } from 'mime-types';
import { isPrivate } from '../http/caching.js';
import { Refusal } from '../http/errors.js';
import { after, type Eventually } from '../http/eventually.js';
import type { RequestContext } from '../http/exchange.js';
import { FileReply, isAnswered, isRead, methodOf, setBody } from '../http/reply.js';
import { BytesStream } from '../http/streams.js';
import type { Model } from '../model/model.js';
import { extensionOf } from '../model/patterns.js';
import { checkPreconditions, clientHas, rangeOf, type ByteRange } from './conditions.js';
import { FileCache, type Snapshot } from './file-cache.js';
import { hasFingerprint } from './fingerprints.js';

const cache = new FileCache();
/** Without `public`, which would let a proxy keep an answer to a request with credentials. */
const forEver = 'max-age=31536000, immutable';

/** Answers with a file that `PublicFolder` found. Nothing means that the answer is on `ctx`. */
export function serveFile(
  ctx: RequestContext,
  folder: string,
  path: string,
  mimeTypes: Model['mimeTypes'],
): Eventually<FileReply | undefined> {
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
): Eventually<FileReply | undefined> {
  const { req, res } = ctx;
  const isErrorPage = ctx.exchange.dispatcher === 'ERROR';
  const isResource = !isErrorPage && isRead(methodOf(ctx));
  const size = snapshot.bytes?.length ?? snapshot.stats.size;

  if (isResource) checkPreconditions(req.headers, snapshot);
  if (isResource && clientHas(req.headers, snapshot)) {
    ctx.status = 304;
    return void ctx.set(resourceHeaders(ctx, file, snapshot));
  }
  const takesRange = isResource && req.method === 'GET';
  const range = takesRange ? rangeOf(req.headers, snapshot, size) : undefined;
  const isPlain = isResource && !range && !isAnswered(ctx) && !res.hasHeader('content-type');
  if (isPlain && snapshot.bytes) {
    return new FileReply(type, snapshot.bytes, resourceHeaders(ctx, file, snapshot));
  }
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
    if (isResource) ctx.set(resourceHeaders(ctx, file, snapshot));
    return undefined;
  });
}

function resourceHeaders(
  { req, res }: RequestContext,
  file: string,
  snapshot: Snapshot,
): Record<string, string> {
  const reuse = hasFingerprint(req.url ?? '', file, snapshot) ? forEver : 'no-cache';
  const caching = res.getHeader('cache-control') ?? (isPrivate(res) ? `private, ${reuse}` : reuse);
  return {
    'Accept-Ranges': 'bytes',
    'Last-Modified': snapshot.lastModified,
    ETag: snapshot.etag,
    'Cache-Control': String(caching),
  };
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
