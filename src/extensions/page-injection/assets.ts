import { createHash } from 'node:crypto';
import { Refusal } from '../../http/errors.js';
import type { RequestContext } from '../../http/exchange.js';

export function hashOf(text: string | Buffer): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 16);
}

/** The scripts that pages load, each under the hash of its content. */
export class PageScripts {
  readonly clientUrl: string;
  readonly #byHash = new Map<string, string | Buffer>();

  constructor(
    private readonly url: string,
    private readonly client: string | Buffer,
  ) {
    this.clientUrl = this.add(client);
  }

  /** Gives the script's URL. */
  add(script: string | Buffer): string {
    const hash = hashOf(script);
    this.#byHash.set(hash, script);
    return `${this.url}?v=${hash}`;
  }

  serve(ctx: RequestContext): void {
    const hash = /(?:^|&)v=([^&]*)/.exec(ctx.querystring)?.[1];
    const script = hash === undefined ? this.client : this.#byHash.get(hash);
    if (script === undefined) throw new Refusal(404, 'That script has changed. Reload the page.');
    // Private, since a script may belong to a guarded page.
    ctx.set('Cache-Control', hash ? 'private, max-age=31536000, immutable' : 'no-cache');
    ctx.type = 'text/javascript; charset=utf-8';
    ctx.body = script;
  }
}
