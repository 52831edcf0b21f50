import { closeSync, openSync, readSync, statSync, type Stats } from 'node:fs';
import { hashOf, hasSettled, isSameVersion, type Snapshot } from './file-cache.js';

interface Fingerprint {
  readonly stats: Stats;
  readonly hash: string;
  /** A later write is sure to show in `stats`. */
  readonly isSettled: boolean;
}

const fingerprintInUrl = /\?v=([\da-f]+)(?:&|$)/;
const known = new Map<string, Fingerprint>();

/** A short hash of a file's content as it is now, or nothing if there is no such file. */
export function fingerprintOf(file: string): string | undefined {
  try {
    const stats = statSync(file);
    const last = known.get(file);
    if (last?.isSettled && isSameVersion(last.stats, stats)) return last.hash;
    const isSettled = hasSettled(stats, Date.now());
    const hash = hashOf(chunksOf(file));
    known.set(file, { stats, hash, isSettled });
    return hash;
  } catch {
    known.delete(file);
    return undefined;
  }
}

/**
 * Whether a URL names the very content that is being served. A large file counts only if a view
 * has asked for its hash, so that no client can make the server read through one.
 */
export function hasFingerprint(url: string, file: string, snapshot: Snapshot): boolean {
  const given = fingerprintInUrl.exec(url)?.[1];
  if (given === undefined) return false;
  if (snapshot.hash !== undefined) return snapshot.hash === given;
  const last = known.get(file);
  return last?.hash === given && isSameVersion(last.stats, snapshot.stats);
}

/** Each chunk is overwritten by the next. */
function* chunksOf(file: string): Generator<Buffer> {
  const chunk = Buffer.allocUnsafe(64 * 1024);
  const descriptor = openSync(file, 'r');
  try {
    for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk)) {
      yield chunk.subarray(0, size);
    }
  } finally {
    closeSync(descriptor);
  }
}
