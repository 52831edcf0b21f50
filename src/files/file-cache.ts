import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { open } from 'node:fs/promises';

/** A file as it was at one moment. */
export interface Snapshot {
  readonly stats: Stats;
  readonly etag: string;
  readonly lastModified: string;
  /** It is a page or a style sheet that says it is not in UTF-8. */
  readonly declaresLegacyCharset: boolean;
  /** Absent for a large file, which is streamed. */
  readonly bytes: Buffer | undefined;
  /** Of `bytes`. */
  readonly hash: string | undefined;
}

const largestFile = 512 * 1024;
const capacity = 32 * 1024 * 1024;
/** What an entry is taken to cost beside its bytes, so that empty files are bounded too. */
const overhead = 2048;
/** How far into a file browsers look for its charset. */
const headLength = 1024;

/** The files that were asked for last. An entry counts only while the disk agrees with it. */
export class FileCache {
  /** In the order of their last use. */
  readonly #snapshots = new Map<string, Snapshot>();
  #size = 0;

  get(file: string, now: Stats): Snapshot | undefined {
    const snapshot = this.#snapshots.get(file);
    if (!snapshot) return undefined;
    this.#remove(file);
    if (!isSameVersion(snapshot.stats, now)) return undefined;
    this.#add(file, snapshot);
    return snapshot;
  }

  async read(file: string): Promise<Snapshot> {
    const startedAt = Date.now();
    const snapshot = await takeSnapshot(file);
    this.#remove(file);
    if (hasSettled(snapshot.stats, startedAt)) this.#add(file, snapshot);
    for (const oldest of this.#snapshots.keys()) {
      if (this.#size <= capacity) break;
      this.#remove(oldest);
    }
    return snapshot;
  }

  #add(file: string, snapshot: Snapshot): void {
    this.#snapshots.set(file, snapshot);
    this.#size += costOf(file, snapshot);
  }

  #remove(file: string): void {
    const snapshot = this.#snapshots.get(file);
    if (snapshot) this.#size -= costOf(file, snapshot);
    this.#snapshots.delete(file);
  }
}

function costOf(file: string, { bytes }: Snapshot): number {
  return overhead + file.length + (bytes?.length ?? 0);
}

/** A program can set `mtime` back, as `cp -p` does, but never `ctime`. */
export function isSameVersion(a: Stats, b: Stats): boolean {
  const isSameFile = a.ino === b.ino && a.dev === b.dev;
  return isSameFile && a.ctimeMs === b.ctimeMs && a.mtimeMs === b.mtimeMs && a.size === b.size;
}

/** File times move in ticks, of up to two seconds. A second write in one tick would not show. */
export function hasSettled({ ctimeMs }: Stats, now: number): boolean {
  const longestTickMs = ctimeMs % 1000 === 0 ? 2100 : 100;
  return now - ctimeMs > longestTickMs;
}

async function takeSnapshot(file: string): Promise<Snapshot> {
  const handle = await open(file);
  try {
    const stats = await handle.stat();
    const bytes = stats.size <= largestFile ? await handle.readFile() : undefined;
    const head = bytes ?? (await handle.read(Buffer.alloc(headLength), 0, headLength, 0)).buffer;
    const hash = bytes && hashOf([bytes]);
    return {
      stats,
      etag: etagOf(stats, hash),
      lastModified: stats.mtime.toUTCString(),
      declaresLegacyCharset: declaresLegacyCharset(head.toString('latin1', 0, headLength)),
      bytes,
      hash,
    };
  } finally {
    await handle.close();
  }
}

export function hashOf(chunks: Iterable<Buffer>): string {
  const hash = createHash('sha256');
  for (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex').slice(0, 12);
}

/** Weak, since compression keeps it. The hash is for builds that give every file one fixed date. */
function etagOf({ size, mtime }: Stats, hash: string | undefined): string {
  const parts = [size.toString(16), mtime.getTime().toString(16)];
  if (hash) parts.push(hash);
  return `W/"${parts.join('-')}"`;
}

function declaresLegacyCharset(head: string): boolean {
  const charset = /(?:^@charset |<meta[^>]+charset\s*=\s*)["']?([\w-]+)/i.exec(head)?.[1];
  return charset !== undefined && !/^utf-?8$/i.test(charset);
}
