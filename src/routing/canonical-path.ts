import { Refusal } from '../http/errors.js';

/** Stands for `%2F` in a canonical path, which can hold no control character otherwise. */
export const encodedSlash = '\0';

export interface CanonicalUrl {
  /** Decoded, with no dot segments, empty segments or path parameters. */
  readonly path: string;
  /** With its question mark, or empty. */
  readonly search: string;
  /** Whether the path was sent exactly as `encodePath` would write it. */
  readonly isClean: boolean;
  readonly sessionId?: string;
}

const cleanPath = /^(?:\/[\w~@:,=+$!*'()&-][\w~@:,=+$!*'()&.-]*)*\/?$/;
const schemeAndHost = /^https?:\/\/[^/?#]*\/?/i;
// eslint-disable-next-line no-control-regex
const controlCharacter = /[\x00-\x1f\x7f]/;

export function badPath(cause: string): Refusal {
  return new Refusal(400, `The path is not valid: ${cause}.`);
}

/** Canonicalizes a request target as section 3.5.2 of the Servlet specification describes. */
export function canonicalize(target: string): CanonicalUrl {
  if (target !== '' && cleanPath.test(target)) return { path: target, search: '', isClean: true };
  if (target.includes('#')) throw badPath('a fragment must not be sent');
  const queryStart = target.indexOf('?');
  const sent = queryStart === -1 ? target : target.slice(0, queryStart);
  const search = queryStart === -1 ? '' : target.slice(queryStart);
  if (sent !== '' && cleanPath.test(sent)) return { path: sent, search, isClean: true };

  const raw = sent.replace(schemeAndHost, '/');
  if (!raw.startsWith('/')) throw badPath('it must start with /');
  const sessionId = /;jsessionid=([^;/]+)/.exec(raw)?.[1];
  return { path: normalize(raw.slice(1).split('/')), search, isClean: false, sessionId };
}

function normalize(rawSegments: readonly string[]): string {
  const segments: string[] = [];
  let name = '';
  for (const [index, raw] of rawSegments.entries()) {
    name = nameOf(raw);
    if (name === '' && raw !== '' && index < rawSegments.length - 1) {
      throw badPath('it has an empty segment with parameters');
    }
    if (name === '..' && segments.pop() === undefined) {
      throw badPath('a leading dot-dot-segment leaves the root');
    }
    if (name !== '' && !isDotSegment(name)) segments.push(name);
  }
  if (name === '') segments.push('');
  return `/${segments.join('/')}`;
}

/** A segment without its parameters, decoded. */
function nameOf(raw: string): string {
  const semicolon = raw.indexOf(';');
  const encoded = semicolon === -1 ? raw : raw.slice(0, semicolon);
  if (semicolon !== -1 && decode(raw.slice(semicolon)).includes('/')) {
    throw badPath('it has an encoded / in a path parameter');
  }
  const name = decode(encoded);
  if (name.includes('/') && name.split('/').some(isDotSegment)) {
    throw badPath('an encoded / forms a dot segment');
  }
  if (isDotSegment(name) && name !== encoded) throw badPath('it has an encoded dot segment');
  if (isDotSegment(name) && semicolon !== -1) throw badPath('it has a dot segment with parameter');
  return name.replaceAll('/', encodedSlash);
}

function decode(encoded: string): string {
  let text: string;
  try {
    text = decodeURIComponent(encoded);
  } catch {
    throw badPath('it has a decode error, since each % must begin an escape of UTF-8');
  }
  if (controlCharacter.test(text)) throw badPath('it has a control character');
  if (text.includes('\\')) throw badPath('it has a backslash character');
  return text;
}

function isDotSegment(name: string): boolean {
  return name === '.' || name === '..';
}

/** A canonical path as it is written in a URL. */
export function encodePath(path: string): string {
  return encodeURI(path)
    .replaceAll('%00', '%2F')
    .replace(/[?#;]/g, (character) => encodeURIComponent(character));
}

/** Whether a setting can stand before other paths: `/a/b` or empty, with no pattern or escape. */
export function isPlainPath(path: string): boolean {
  return /^(\/(?!\.\.?(\/|$))[^/\\?#;%*:\s]+)*$/.test(path);
}

export function withSlashes(path: string): string {
  return path.includes(encodedSlash) ? path.replaceAll(encodedSlash, '/') : path;
}

/** The rest of a path: empty for the context path itself, and nothing for a path outside it. */
export function belowContext(path: string, contextPath: string): string | undefined {
  if (contextPath === '') return path;
  const rest = path.slice(contextPath.length);
  return path.startsWith(contextPath) && (rest === '' || rest.startsWith('/')) ? rest : undefined;
}

/** A URL as far as the end of its path. */
export function withoutQuery(url: string): string {
  return url.replace(/[?#].*/s, '');
}
