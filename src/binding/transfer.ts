import type { IncomingMessage } from 'node:http';
import { PassThrough, type Readable, type Transform } from 'node:stream';
import { Refusal } from '../http/errors.js';
import type { RequestContext } from '../http/exchange.js';
import type { Limits } from '../http/limits.js';
import { messageOf } from '../model/problems.js';
import { bodyTooLarge, quote } from './refusals.js';

/** How long a refused body is still taken off the wire, so that its sender can read the answer. */
const lingerMs = 5000;

export function cutShort(): Refusal {
  return new Refusal(400, 'The connection closed before the whole body had come.');
}

export function joined(chunks: readonly Buffer[]): Buffer {
  return chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
}

/** All of a body that nobody has begun to read. Without `limits`, its length must be known. */
export function collect(req: IncomingMessage, limits?: Limits): Promise<Buffer[]> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const take = (chunk: Buffer): void => {
      size += chunk.length;
      chunks.push(chunk);
      if (!limits || size <= limits.body) return;
      req.off('data', take);
      reject(bodyTooLarge(limits));
    };
    req.on('data', take);
    req.on('error', () => reject(cutShort()));
    req.on('end', () => resolve(chunks));
  });
}

/** Nobody has begun to read the request, and it has not broken off. */
export function isUnread(req: IncomingMessage): boolean {
  return req.readableFlowing === null && !req.destroyed;
}

async function inflaterFor(encoding: string): Promise<Transform> {
  if (encoding === 'identity' || encoding === '') return new PassThrough();
  const zlib = await import('node:zlib');
  if (encoding === 'gzip' || encoding === 'x-gzip') return zlib.createGunzip();
  if (encoding === 'deflate') return zlib.createInflate();
  if (encoding === 'br') return zlib.createBrotliDecompress();
  const refusal = new Refusal(415, `The Content-Encoding ${quote(encoding)} is not supported.`);
  refusal.headers = { 'Accept-Encoding': 'gzip, deflate, br' };
  throw refusal;
}

/** The inflated bytes of a body. To stop early does not close the connection. */
export async function* inflate(source: Readable, contentEncoding = ''): AsyncGenerator<Buffer> {
  const encoding = contentEncoding.toLowerCase();
  const inflater = await inflaterFor(encoding);
  if (source.destroyed) throw cutShort();
  source.once('error', () => inflater.destroy(cutShort()));
  try {
    yield* source.pipe(inflater);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal(400, `The body is not valid ${encoding} data: ${messageOf(error)}.`);
  } finally {
    source.unpipe(inflater).resume();
  }
}

/** The first bytes of a body, or all if it is shorter. They stay in the request to be read. */
export function peek({ req, res }: RequestContext, size: number): Promise<Buffer> {
  // Node discards an unread body by itself only if nobody has begun to read it.
  res.once('finish', () => req.resume());
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    // Bytes left waiting in the request would keep the server from noticing a stalled client.
    const look = (): void => {
      const chunk = req.read() as Buffer | null;
      if (chunk) chunks.push(chunk);
      length += chunk?.length ?? 0;
      if (length < size && !req.complete) return;
      const bytes = Buffer.concat(chunks);
      req.off('readable', look).unshift(bytes);
      resolve(bytes.subarray(0, size));
    };
    if (req.destroyed) reject(cutShort());
    else if (req.complete) look();
    else req.on('readable', look).once('error', () => reject(cutShort()));
  });
}

function drain(req: IncomingMessage): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, lingerMs).unref();
    req.resume().once('close', () => {
      clearTimeout(timer);
      resolve();
    });
  });
}

/**
 * Throws away the rest of a refused body, and resolves when the answer may be sent. A connection
 * that closes over unread bytes is reset, and the client then never sees why it was refused.
 */
export async function discardRest({ req, res }: RequestContext): Promise<void> {
  if (req.complete || req.destroyed) return;
  const waitsForConsent = req.headers.expect !== undefined && !req.readableDidRead;
  const drained = drain(req);
  if (!res.shouldKeepAlive && !waitsForConsent) return drained;
  void drained.then(() => req.complete || req.destroy());
}
