import { Readable } from 'node:stream';
import { Refusal } from '../http/errors.js';
import type { BodySettings, RequestContext } from '../http/exchange.js';
import type { HeaderValue } from './header-value.js';
import { MultipartForm, textOf, type MultipartContent } from './multipart-form.js';
import { PartReader } from './parts.js';
import { tooLarge } from './refusals.js';
import { TemporaryFiles } from './temporary-files.js';
import { collect, inflate, isUnread, joined, peek } from './transfer.js';

/** Up to this length, the system calls for a temporary file cost more than all the rest. */
const longestInMemory = 256 * 1024;

function refuseByLength(length: number, { limits, uploads }: BodySettings): void {
  if (uploads?.maxRequestSize === undefined) {
    if (length > limits.upload + limits.body) {
      throw tooLarge('The body is', limits.upload, 'upload');
    }
  } else if (length > uploads.maxRequestSize) {
    throw tooLarge('The body is', uploads.maxRequestSize, 'max-request-size');
  }
}

/** Streams the files of a large body to disk, where they stay until the request is over. */
export async function readMultipart(
  ctx: RequestContext,
  { parameters }: HeaderValue,
): Promise<MultipartContent> {
  const { req } = ctx;
  const settings = ctx.exchange.bodySettings;
  const length = Number(req.headers['content-length']);
  const encoding = req.headers['content-encoding'];
  refuseByLength(length, settings);

  const location = settings.uploads?.folder;
  const isSmall = length <= longestInMemory && encoding === undefined;
  const files = new TemporaryFiles(location);
  const form = new MultipartForm(parameters.get('boundary'), settings, files);
  try {
    if (isSmall && location === undefined && isUnread(req)) {
      for (const chunk of await collect(req)) form.hold(chunk);
    } else {
      for await (const chunk of inflate(req, encoding)) await form.store(chunk);
    }
    const parts = form.finish(parameters.get('charset'));
    removeAfterwards(files, ctx);
    return parts;
  } catch (error) {
    await files.remove();
    throw error;
  }
}

/** A handler may outlast its client, and a response that it writes by itself may outlast it. */
function removeAfterwards(files: TemporaryFiles, ctx: RequestContext): void {
  const { exchange, res } = ctx;
  const removeIfUnused = (): void => {
    if (!exchange.isOver) exchange.onOver = removeIfUnused;
    else if (!res.closed) res.once('close', removeIfUnused);
    else files.remove().catch((error: unknown) => ctx.app.emit('error', error, ctx));
  };
  removeIfUnused();
}

/** A field's value, if it lies within the first `body` bytes. The body stays unread. */
export async function peekField(
  ctx: RequestContext,
  { parameters }: HeaderValue,
  name: string,
): Promise<string | undefined> {
  const { limits, encoding } = ctx.exchange.bodySettings;
  const charset = parameters.get('charset') ?? encoding;
  const start = Readable.from([await peek(ctx, limits.body)]);
  const chunks: Buffer[] = [];
  try {
    const reader = new PartReader(parameters.get('boundary'));
    let size = 0;
    for await (const chunk of inflate(start, ctx.req.headers['content-encoding'])) {
      for (const { head, bytes, isLast } of reader.read(chunk)) {
        if (head.name !== name || head.fileName !== undefined) continue;
        chunks.push(bytes);
        if (isLast) return textOf(head, joined(chunks), charset);
      }
      size += chunk.length;
      if (size >= limits.body) break;
    }
  } catch (error) {
    // The start of a body is bound to end badly. What is really wrong shows when it is read whole.
    if (!(error instanceof Refusal)) throw error;
  }
  return undefined;
}
