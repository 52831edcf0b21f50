import { fingerprintOf } from '../files/fingerprints.js';
import { encodePath } from '../routing/canonical-path.js';

interface Asset {
  readonly file: string;
  /** The URL, as far as the hash, and what follows it. */
  readonly before: string;
  readonly after: string;
}

/** Spellings may come from data, so there is no end to them. */
const rememberedAssets = 10_000;

/** The URLs of static files, each with a hash of its content. */
export class Assets {
  readonly #bySpelling = new Map<string, Asset>();

  /** `isServed` knows which names in the folder are hidden. */
  constructor(
    private readonly folder: string,
    private readonly isServed: (path: string) => boolean,
  ) {}

  /** Reads the file now, so that no request has to. Says whether there is one. */
  prepare(spelling: string): boolean {
    const asset = this.#find(spelling);
    return asset !== undefined && fingerprintOf(asset.file) !== undefined;
  }

  /** Below the context path. A file that is missing, perhaps only for now, gets no hash. */
  urlOf(spelling: string): string {
    const asset = this.#bySpelling.get(spelling) ?? this.#find(spelling);
    const hash = asset && fingerprintOf(asset.file);
    if (asset && hash) return asset.before + hash + asset.after;
    const { path, query, fragment } = partsOf(spelling);
    return encodePath(path) + query + fragment;
  }

  #find(spelling: string): Asset | undefined {
    const { path, query, fragment } = partsOf(spelling);
    if (!this.isServed(path)) return undefined;
    const asset = {
      file: this.folder + path,
      before: `${encodePath(path)}?v=`,
      after: query.replace('?', '&') + fragment,
    };
    if (this.#bySpelling.size === rememberedAssets) this.#bySpelling.clear();
    this.#bySpelling.set(spelling, asset);
    return asset;
  }
}

function partsOf(spelling: string): { path: string; query: string; fragment: string } {
  const [, path = '', query = '', fragment = ''] =
    /^(?:\.?[/\\])*([^?#]*)(\?[^#]*)?(.*)$/s.exec(spelling) ?? [];
  return { path: `/${path}`, query, fragment };
}
