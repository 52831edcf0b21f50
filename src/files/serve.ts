import { open, type FileHandle } from 'node:fs/promises';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { join } from 'node:path';
import send from 'send';
import { Refusal } from '../http/errors.js';
import type { RequestContext } from '../http/exchange.js';
import type { Model } from '../model/model.js';
import { extensionOf } from '../model/patterns.js';

/** How `send` would answer. Without `bytes` there is no body. */
interface Plan {
  readonly status: number;
  readonly headers: ReadonlyMap<string, string>;
  readonly bytes?: { readonly start: number; readonly end: number };
}

interface SendError extends Error {
  readonly status?: number;
  readonly code?: string;
  readonly headers?: Record<string, string>;
}

const refusals: Readonly<Record<number, string>> = {
  404: 'The file is gone.',
  412: 'The file does not meet If-Match or If-Unmodified-Since.',
  416: 'The range lies outside the file.',
};

/** Leaves a file that `PublicFolder` found on `ctx`, where filters and middleware can see it. */
export async function serveFile(
  ctx: RequestContext,
  folder: string,
  path: string,
  mimeTypes: Model['mimeTypes'],
): Promise<void> {
  const isErrorPage = ctx.exchange.dispatcher === 'ERROR';
  const isResource = !isErrorPage && (ctx.method === 'GET' || ctx.method === 'HEAD');
  const plan = await planAnswer(folder, path, isResource ? ctx.req.headers : undefined).catch(
    refuse,
  );

  const file = plan.bytes && (await open(join(folder, path)).catch(refuse));
  const status = isErrorPage ? ctx.status : plan.status;
  if (file) ctx.body = file.createReadStream(plan.bytes);
  ctx.status = status;
  for (const [name, value] of plan.headers) ctx.set(name, value);

  if (file) {
    const configured = mimeTypes.get(extensionOf(path)?.toLowerCase() ?? '')?.value;
    if (configured) ctx.type = configured;
    const mayDeclare = /^text\/(html|css)$/.test(ctx.type) && !configured?.includes('charset');
    if (mayDeclare && (await declaresLegacyCharset(file))) ctx.set('Content-Type', ctx.type);
  }
  // Not `public`, as `send` would say: the file may be behind a guard.
  if (isResource && !ctx.res.hasHeader('Cache-Control')) ctx.set('Cache-Control', 'no-cache');
}

/** `send` writes straight to a response, so it is given one that only takes notes. */
function planAnswer(
  root: string,
  path: string,
  conditions: IncomingHttpHeaders | undefined,
): Promise<Plan> {
  const isResource = conditions !== undefined;
  // HEAD is planned as GET, so that whatever rewrites the body gives both the same headers.
  const request = { method: 'GET', headers: conditions ?? {} } as IncomingMessage;
  const sending = send(request, encodeURI(path), {
    root,
    index: false,
    cacheControl: false,
    acceptRanges: isResource,
    etag: isResource,
    lastModified: isResource,
  });

  return new Promise((resolve, reject) => {
    const headers = new Map<string, string>();
    const response = {
      statusCode: 200,
      getHeader: (name: string) => headers.get(name),
      setHeader: (name: string, value: unknown) => headers.set(name, String(value)),
      removeHeader: (name: string) => headers.delete(name),
      end: (bytes?: Plan['bytes']) => resolve({ status: response.statusCode, headers, bytes }),
    };
    sending.stream = (_file, { start, end }: Required<Plan>['bytes']) =>
      response.end({ start, end });
    sending.on('error', reject).on('directory', () => sending.error(404));
    sending.pipe(response as unknown as NodeJS.WritableStream);
  });
}

/** A charset in the header would override the one that a page or a style sheet declares. */
async function declaresLegacyCharset(file: FileHandle): Promise<boolean> {
  const start = Buffer.alloc(1024);
  // The stream reports a failure to read, and closes the file if the client has left.
  await file.read(start, 0, start.length, 0).catch(() => undefined);
  const declaration = /(?:^@charset |<meta[^>]+charset\s*=\s*)["']?([\w-]+)/i;
  const charset = declaration.exec(start.toString('latin1'))?.[1];
  return charset !== undefined && !/^utf-?8$/i.test(charset);
}

function refuse(error: SendError): never {
  const status = error.code === 'ENOENT' ? 404 : (error.status ?? 500);
  if (status >= 500) throw error;
  const refusal = new Refusal(status, refusals[status]);
  refusal.headers = error.headers;
  throw refusal;
}
