import { adviseOnce } from '../http/advice.js';
import { Refusal } from '../http/errors.js';
import type { RequestContext } from '../http/exchange.js';
import type { Argument, DeclaredType, TextArgument } from '../model/handlers.js';
import { listOf, ownValue } from './nest.js';
import { contentTypeOf, decodeBody, type ParsedBody } from './parse-body.js';
import { nestedQueryOf, queryOf } from './query.js';
import { isBlank, oneOf, scalarKindOf, scalars } from './scalars.js';

type Read = (ctx: RequestContext, form: unknown) => unknown;

const subjects = { param: 'path parameter', query: 'query parameter', header: 'header' };

function oneValue({ kind, name }: TextArgument): (ctx: RequestContext) => string | undefined {
  if (kind === 'param') return (ctx) => ctx.params[name];
  const key = kind === 'header' ? name.toLowerCase() : name;
  return (ctx) => {
    const value = kind === 'header' ? ctx.req.headers[key] : queryOf(ctx)[key];
    return Array.isArray(value) ? value[0] : value;
  };
}

function allValues(argument: TextArgument): (ctx: RequestContext) => unknown[] | undefined {
  const { kind, name } = argument;
  if (kind === 'query') {
    return (ctx) => {
      const value = ownValue(nestedQueryOf(ctx), name) ?? queryOf(ctx)[name];
      return value === undefined ? undefined : listOf(value);
    };
  }
  const read = oneValue(argument);
  if (kind === 'param') return (ctx) => read(ctx)?.split('/');
  return (ctx) =>
    read(ctx)
      ?.split(',')
      .map((value) => value.trim());
}

function textReader(argument: TextArgument): Read {
  const { kind, name, type, choices, isArray } = argument;
  const scalar = choices ? oneOf(choices) : scalars[scalarKindOf(type) ?? 'string'];
  const convert = (text: unknown): unknown => {
    const value = scalar.convert(text);
    if (value !== undefined) return value;
    const subject = `${isArray ? 'Each value of the' : 'The'} ${subjects[kind]} "${name}"`;
    throw new Refusal(400, `${subject} must be ${scalar.expected}.`);
  };

  if (isArray) {
    const read = allValues(argument);
    return (ctx) =>
      read(ctx)
        ?.filter((text) => !isBlank(text))
        .map(convert);
  }
  const read = oneValue(argument);
  if (scalar === scalars.string) return read;
  const isBlankMissing = kind !== 'param' && !choices?.includes('');
  return (ctx) => {
    const text = read(ctx);
    return text === undefined || (isBlankMissing && isBlank(text)) ? undefined : convert(text);
  };
}

function uploadReader(name: string, isArray: boolean): Read {
  return (ctx) => {
    const uploads = ctx.exchange.body?.uploads[name] ?? [];
    if (uploads.length === 0 && ctx.exchange.body?.fields[name] && ctx.is('urlencoded')) {
      adviseOnce(
        ctx,
        `"${name}" came as text. To send a file, a <form> needs enctype="multipart/form-data".`,
      );
    }
    if (isArray) return uploads;
    if (uploads.length > 1) throw new Refusal(400, `The field "${name}" takes only one file.`);
    return uploads[0];
  };
}

function sourceText({ req, exchange }: RequestContext, bytes: Buffer): string {
  return decodeBody(bytes, contentTypeOf(req.headers['content-type']), exchange.bodySettings);
}

function bodyAs(type: DeclaredType, ctx: RequestContext): unknown {
  const body: ParsedBody | undefined = ctx.exchange.body;
  if (!body || body.kind === 'none') return undefined;
  const { value, bytes } = body;
  if (type === Buffer || type === Uint8Array) {
    if (bytes) return bytes;
    throw new Refusal(415, 'Send the bytes as the whole body, not as a form.');
  }
  if (type === Array) {
    if (Array.isArray(value)) return value;
    throw new Refusal(400, 'The body must be a JSON array.');
  }
  const scalarKind = scalarKindOf(type);
  if (scalarKind === undefined) return value;
  const isSourceText = scalarKind === 'string' && typeof value !== 'string' && bytes;
  const converted = scalars[scalarKind].convert(isSourceText ? sourceText(ctx, bytes) : value);
  if (converted !== undefined) return converted;
  throw new Refusal(400, `The body must be ${scalars[scalarKind].expected}.`);
}

function readerOf(argument: Argument): Read {
  switch (argument.kind) {
    case 'param':
    case 'query':
    case 'header':
      return textReader(argument);
    case 'upload':
      return uploadReader(argument.name, argument.isArray);
    case 'body':
      return (ctx) => bodyAs(argument.type, ctx);
    case 'own':
      // It may have to be awaited, so whoever calls the handler fills it in.
      return () => undefined;
    case 'form':
      return (_ctx, form) => form;
    case 'user':
      return (ctx) => ctx.user;
    case 'context':
      return (ctx) => ctx;
    case 'segments':
      return (ctx) => ctx.pathInfo?.split('/').filter((segment) => segment !== '') ?? [];
    case 'request':
      return (ctx) => ctx.request;
    case 'response':
      return (ctx) => ctx.response;
  }
}

export function compileArguments(
  args: readonly Argument[],
): (ctx: RequestContext, form: unknown) => unknown[] {
  const readers = args.map(readerOf);
  return (ctx, form) => readers.map((read) => read(ctx, form));
}
