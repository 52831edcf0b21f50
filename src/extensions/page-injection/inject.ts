import { pipeline, Readable, type Transform } from 'node:stream';
import zlib from 'node:zlib';
import type { RequestContext } from '../../http/exchange.js';
import { streamOf } from '../../http/streams.js';
import { encodingOf, longestMark } from './page-encoding.js';
import { ByteSplicer } from './splice-bytes.js';
import type { TextSplicer } from './splice-text.js';

/** Tags for one page. They are ASCII, which fits every charset. */
export interface PageTags {
  readonly tags: string;
  readonly hash: string;
}

const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH, BROTLI_PARAM_QUALITY } = zlib.constants;

/** A decoder and an encoder. The encoders flush each chunk, so that a stream stays one. */
const codings = new Map<string, () => [Transform, Transform]>([
  ['gzip', () => [zlib.createGunzip(), zlib.createGzip({ flush: Z_SYNC_FLUSH })]],
  ['deflate', () => [zlib.createInflate(), zlib.createDeflate({ flush: Z_SYNC_FLUSH })]],
  [
    'br',
    () => [
      zlib.createBrotliDecompress(),
      zlib.createBrotliCompress({
        flush: BROTLI_OPERATION_FLUSH,
        params: { [BROTLI_PARAM_QUALITY]: 4 },
      }),
    ],
  ],
]);

/** Adds the tags to the answer on `ctx`, if that is a page. */
export async function inject(
  ctx: RequestContext,
  { tags, hash }: PageTags,
  splicer: TextSplicer,
): Promise<void> {
  const { response } = ctx;
  const { body } = response;
  const type = headerOf(ctx, 'content-type');
  if (!/^text\/html\b/i.test(type) || !isWholePage(ctx)) return;

  const coding = headerOf(ctx, 'content-encoding').toLowerCase();
  const isPlain = coding === '' || coding === 'identity';
  if (isPlain && typeof body === 'string') {
    response.body = splicer.splice(body, tags);
  } else if (isPlain && Buffer.isBuffer(body)) {
    response.body = new ByteSplicer(tags, type).write(body, true);
  } else {
    const coders = isPlain ? [] : codings.get(coding)?.();
    const source = coders && bytesOf(body);
    if (!source) return;
    const length = isPlain ? await lengthAfter(ctx, source, tags) : undefined;
    const stages = coders.toSpliced(1, 0, new ByteSplicer(tags, type).toStream());
    // A failure destroys the last stage with that error, and whoever sends the body reports it.
    response.body = pipeline([source, ...stages], () => {});
    if (length === undefined) response.remove('Content-Length');
    else response.length = length;
  }
  renewValidators(ctx, hash);
}

function headerOf({ res }: RequestContext, name: string): string {
  return String(res.getHeader(name) ?? '');
}

function isWholePage(ctx: RequestContext): boolean {
  const { statusCode, headersSent } = ctx.res;
  const isPage = statusCode < 204 || statusCode >= 400;
  return isPage && !headersSent && !/^attachment/i.test(headerOf(ctx, 'content-disposition'));
}

function bytesOf(body: unknown): Readable | undefined {
  return Buffer.isBuffer(body) ? Readable.from(body, { objectMode: false }) : streamOf(body);
}

/** For a stream of a known length. The tags' own depends on its byte-order mark. */
async function lengthAfter(
  ctx: RequestContext,
  source: Readable,
  tags: string,
): Promise<number | undefined> {
  const length = headerOf(ctx, 'content-length');
  if (length === '' || source.readableObjectMode || source.readableEncoding) return undefined;
  const start = Number(length) > longestMark ? await peek(source, longestMark) : undefined;
  if (!start) return undefined;
  const { bytesPerUnit } = encodingOf(start, headerOf(ctx, 'content-type'));
  return Number(length) + tags.length * bytesPerUnit;
}

/** A stream's first bytes, which stay in it. Nothing if it closes first. */
function peek(source: Readable, length: number): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    function settle(start?: Buffer): void {
      source.off('readable', look).off('close', giveUp);
      if (start) source.unshift(start);
      resolve(start);
    }
    function look(): void {
      const start = source.read(length) as Buffer | null;
      if (start) settle(start);
    }
    const giveUp = (): void => settle();
    if (source.destroyed) giveUp();
    else source.on('readable', look).on('close', giveUp).once('error', reject);
  });
}

/** The page now changes with the configuration, of which a date says nothing. */
function renewValidators(ctx: RequestContext, hash: string): void {
  ctx.res.removeHeader('last-modified');
  ctx.res.removeHeader('accept-ranges');
  const etag = headerOf(ctx, 'etag');
  if (etag !== '') ctx.res.setHeader('ETag', etag.replace(/"?$/, `-${hash}$&`));
}
