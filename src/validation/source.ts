import { nest, type Tree } from '../binding/nest.js';
import {
  contentTypeOf,
  isJsonType,
  multipartType,
  type ParsedBody,
} from '../binding/parse-body.js';
import { nestedQueryOf } from '../binding/query.js';
import { Refusal } from '../http/errors.js';
import type { RequestContext } from '../http/exchange.js';
import { isRead, methodOf } from '../http/reply.js';
import type { Form } from './form.js';
import { JsonParts, mayComeAsJson } from './json-parts.js';

/** How a request's data is to be read. */
export interface Source {
  /** An HTML form or a query, which cannot say "nothing", "false" or "none". */
  readonly isText: boolean;
  /** A posted form has all its fields, so a box that it lacks was not ticked. */
  readonly isWholeForm: boolean;
}

export const jsonSource: Source = { isText: false, isWholeForm: false };
const wholeForm: Source = { isText: true, isWholeForm: true };
const someFields: Source = { isText: true, isWholeForm: false };

export function usesQuery(ctx: RequestContext): boolean {
  const method = methodOf(ctx);
  const { body, isFoundAsGet } = ctx.exchange;
  return (
    isRead(method) || isFoundAsGet || (method === 'DELETE' && (body?.kind ?? 'none') === 'none')
  );
}

export function sourceOf(ctx: RequestContext): Source {
  if (usesQuery(ctx)) return someFields;
  const kind = ctx.exchange.body?.kind ?? 'none';
  const isJson =
    kind === 'none' ? isJsonType(contentTypeOf(ctx.req.headers['content-type'])) : kind === 'json';
  if (isJson) return jsonSource;
  return methodOf(ctx) === 'PATCH' ? someFields : wholeForm;
}

function withJsonParts({ req, exchange }: RequestContext, form: Form, data: Tree): Tree {
  if (!form.variants && !form.fields.some(mayComeAsJson)) return data;
  const isMultipart = contentTypeOf(req.headers['content-type']).value === multipartType;
  return new JsonParts(exchange.bodySettings, isMultipart).inForm(form, data);
}

/** `curl -d` and jQuery call JSON a form, which would be one field with a strange name. */
function isJsonText({ bytes }: ParsedBody): boolean {
  const first = String.fromCharCode(bytes?.[0] ?? 0);
  return (first === '{' || first === '[') && /^(\[\s*)?\{\s*"/.test(`${bytes?.subarray(0, 64)}`);
}

export function dataOf(ctx: RequestContext, form: Form, withUploads: boolean): unknown {
  if (usesQuery(ctx)) return withJsonParts(ctx, form, nestedQueryOf(ctx));
  const { body, bodySettings } = ctx.exchange;
  if (!body || body.kind === 'none') return {};
  if (body.kind === 'json') return body.value;
  if (body.kind !== 'form') {
    throw new Refusal(
      415,
      'Send the form as application/json, application/x-www-form-urlencoded or multipart/form-data.',
    );
  }
  if (isJsonText(body)) {
    throw new Refusal(
      415,
      'The body looks like JSON. Send it with Content-Type: application/json.',
    );
  }
  const hasUploads = withUploads && Object.keys(body.uploads).length > 0;
  const data = hasUploads ? nest([body.fields, body.uploads], bodySettings.limits) : body.value;
  return withJsonParts(ctx, form, data as Tree);
}
