import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { multipart, type Part, type PluginFunction } from 'formidable';
import type { Context as KoaContext } from 'koa';
import { koaBody } from 'koa-body';
import { messageOf } from '../model/problems.js';
import { malformedMultipart } from './refusals.js';

export type PartHeaders = Readonly<Record<string, string | undefined>>;

const badFraming =
  'it does not follow its boundary to the end. Each boundary and header needs a line of its ' +
  'own that ends in CRLF, and the last boundary ends in "--"';

/** formidable's own search for a file name is quadratic, and its result is not used. */
const skipFileNames: PluginFunction = (form) => {
  Object.assign(form, { _getFileName: () => null });
};

/** Lets koa-body parse a multipart body's boundaries and headers, given without any content. */
export class Frames {
  readonly #feed = new PassThrough();
  readonly #parsed: Promise<void>;
  #headers: PartHeaders | undefined;
  #complaint: string | undefined;

  constructor(boundary: string) {
    this.#parsed = this.#parse(boundary).catch((error: unknown) => {
      const message = messageOf(error);
      this.#complaint ??= message.includes('ended unexpectedly') ? badFraming : message;
    });
  }

  /** Gives the headers of the part that these bytes open, if they do. */
  async read(bytes: Buffer): Promise<PartHeaders | undefined> {
    this.#headers = undefined;
    this.#feed.write(bytes);
    await nextTurn();
    this.#throwComplaint();
    return this.#headers;
  }

  async end(bytes: Buffer): Promise<void> {
    this.#feed.end(bytes);
    await this.#parsed;
    this.#throwComplaint();
  }

  #throwComplaint(): void {
    if (this.#complaint !== undefined) throw malformedMultipart(this.#complaint);
  }

  async #parse(boundary: string): Promise<void> {
    const onPart = (part: Part): void => {
      this.#headers = (part as Part & { headers: PartHeaders }).headers;
      // What looked like a boundary was none.
      part.on('data', () => (this.#complaint ??= badFraming));
    };
    const parse = koaBody({
      json: false,
      urlencoded: false,
      text: false,
      multipart: true,
      // As `binary`, a header survives a chunk that ends inside one of its characters. With the
      // default plugins, a boundary that contains "json" would select another parser.
      formidable: { encoding: 'binary', enabledPlugins: [multipart, skipFileNames], onPart },
    });
    const headers = {
      'content-type': `multipart/form-data; boundary="${boundary}"`,
      'transfer-encoding': 'chunked',
    };
    const req = Object.assign(this.#feed, { headers });
    const ctx = { method: 'POST', is: () => true, req, request: {} };
    await parse(ctx as unknown as KoaContext, async () => {});
  }
}
