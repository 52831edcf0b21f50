import type { Upload } from '../http/context.js';
import type { Fields, RequestContext } from '../http/exchange.js';
import { parsedOutside } from '../http/mounting.js';
import { addField, emptyFields } from './fields.js';
import { checkData } from './json.js';
import { isTree } from './nest.js';
import { bodyOf, formOf, noBody, type ParsedBody } from './parse-body.js';
import { isScalar } from './scalars.js';
import { UploadedFile } from './upload.js';

/** A file as koa-body describes it. */
interface File {
  readonly originalFilename: string | null;
  readonly mimetype: string | null;
  readonly size: number;
  readonly filepath: string;
}

/** What body parsers for Koa leave on its request. */
export interface ParsedRequest {
  body?: unknown;
  files?: Record<string, File | File[]>;
}

function flatten(value: unknown, name: string, fields: Fields): void {
  if (isScalar(value)) addField(fields, name, String(value));
  else if (typeof value === 'object' && value !== null) {
    for (const [key, inner] of Object.entries(value)) {
      const isRepeat = Array.isArray(value) && isScalar(inner);
      flatten(inner, isRepeat ? name : `${name}[${key}]`, fields);
    }
  }
}

function uploadOf({ originalFilename, mimetype, size, filepath }: File): Upload {
  return new UploadedFile(originalFilename ?? '', mimetype ?? '', size, { path: filepath });
}

/** The body as the user's own middleware left it, or nothing if it is still to be read. */
export function adoptBody(ctx: RequestContext): ParsedBody | undefined {
  const wasReadOutside = ctx.request.body === undefined && ctx.req.readableEnded;
  const { body, files } = (wasReadOutside ? parsedOutside(ctx.req) : ctx.request) as ParsedRequest;
  if (body === undefined) return ctx.req.readableEnded ? noBody : undefined;
  // Some parsers set an empty object for the types that they leave alone.
  const isPlaceholder = isTree(body) && Object.keys(body).length === 0 && !files;
  if (isPlaceholder && !ctx.req.readableEnded) return undefined;

  if (typeof body === 'string') return bodyOf('text', body);
  if (Buffer.isBuffer(body)) return bodyOf('bytes', body, body);
  const { limits } = ctx.exchange.bodySettings;
  checkData(body, limits);
  if (!isTree(body) || !ctx.is('urlencoded', 'multipart')) return bodyOf('json', body);

  const fields = emptyFields();
  for (const [name, value] of Object.entries(body)) flatten(value, name, fields);
  const uploads = Object.create(null) as Record<string, Upload[]>;
  for (const [name, given] of Object.entries(files ?? {})) {
    uploads[name] = [given].flat().map(uploadOf);
  }
  return formOf({ fields, uploads }, limits);
}
