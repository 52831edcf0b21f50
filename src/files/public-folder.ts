import { readdirSync, statSync } from 'node:fs';

const hiddenSegment = /\/(\.|(web|meta)-inf(\/|$))/i;
/** The one name with a dot that is meant to be public, and only at the top (RFC 8615). */
const wellKnown = /^\/\.well-known(?=\/|$)/;
/** Symbolic links can give one folder any number of paths. */
const mostListings = 4096;

interface Listing {
  readonly changedAt: number;
  readonly names: ReadonlySet<string>;
}

/** Says what a URL's path names in the folder of static files, as it is on disk just now. */
export class PublicFolder {
  readonly #folder: string;
  readonly #listings = new Map<string, Listing>();

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** `path` is canonical and decoded. */
  find(path: string): 'file' | 'folder' | undefined {
    if (hiddenSegment.test(path.replace(wellKnown, ''))) return undefined;
    try {
      const stats = statSync(this.#folder + path, { throwIfNoEntry: false });
      if (!stats || !this.#isSpelledAsOnDisk(path)) return undefined;
      if (stats.isDirectory()) return 'folder';
      return stats.isFile() && !path.endsWith('/') ? 'file' : undefined;
    } catch {
      // A name that the system refuses, such as one that is too long, names no file.
      return undefined;
    }
  }

  /** Some file systems ignore case or have short names, by which a URL could dodge its guards. */
  #isSpelledAsOnDisk(path: string): boolean {
    let folder = this.#folder;
    for (const name of path.split('/')) {
      if (name === '') continue;
      if (!this.#lists(folder, name)) return false;
      folder += `/${name}`;
    }
    return true;
  }

  #lists(folder: string, name: string): boolean {
    const changedAt = statSync(folder).mtimeMs;
    const known = this.#listings.get(folder);
    if (known?.changedAt === changedAt && known.names.has(name)) return true;
    const names = new Set(readdirSync(folder));
    if (this.#listings.size >= mostListings) this.#listings.clear();
    this.#listings.set(folder, { changedAt, names });
    return names.has(name);
  }
}
