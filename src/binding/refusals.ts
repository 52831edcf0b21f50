import { Refusal } from '../http/errors.js';
import type { Limits } from '../http/limits.js';

export function tooLarge(subject: string, bytes: number, limit: string): Refusal {
  return new Refusal(413, `${subject} larger than ${bytes} bytes (the limit "${limit}").`);
}

export function bodyTooLarge({ body }: Limits): Refusal {
  return tooLarge('The body is', body, 'body');
}

export function filesTooLarge({ upload }: Limits): Refusal {
  return tooLarge('The files are', upload, 'upload');
}

export function tooManyFiles({ files }: Limits): Refusal {
  return new Refusal(413, `There are more than ${files} files (the limit "files").`);
}

export function tooManyFields({ fields }: Limits): Refusal {
  return new Refusal(400, `There are more than ${fields} fields (the limit "fields").`);
}

export function tooDeep({ depth }: Limits): Refusal {
  return new Refusal(400, `The data is nested more than ${depth} deep (the limit "depth").`);
}

export const badFraming =
  'it does not follow its boundary to the end. Each boundary and header needs a line of its ' +
  'own that ends in CRLF, and the last boundary ends in "--"';

export function malformedMultipart(cause: string): Refusal {
  return new Refusal(400, `The multipart body is malformed: ${cause}.`);
}

/** A client's text for a message, in quotes and of a bounded length. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}

/** Refuses the keys through which a careless merge of the data would change every object. */
export function refusePrototypeKey(key: string, parentKey: string | undefined): void {
  if (key === '__proto__' || (key === 'prototype' && parentKey === 'constructor')) {
    throw new Refusal(400, `The name "${key}" is not allowed for a field.`);
  }
}
