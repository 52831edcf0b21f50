/** The patterns of the Servlet specification. `/*` is the prefix `''`. */
export type UrlPattern =
  | { readonly kind: 'exact'; readonly path: string }
  | { readonly kind: 'prefix'; readonly prefix: string }
  | { readonly kind: 'extension'; readonly extension: string }
  | { readonly kind: 'default' };

/** A regular expression in Java's syntax, ready to test a whole text. */
export interface WholeRegex {
  readonly source: string;
  /** The whole match and then each group, or nothing. */
  exec(text: string): readonly (string | undefined)[] | undefined;
}

export type RoutePattern =
  | UrlPattern
  /** The syntax of `@koa/router`; a trailing slash makes no difference. */
  | { readonly kind: 'path'; readonly path: string }
  /** A servlet's empty pattern: `/` alone, as path info. */
  | { readonly kind: 'root' }
  | { readonly kind: 'regex'; readonly regex: WholeRegex }
  | { readonly kind: 'segment'; readonly name: string };

export const urlPatternForms = 'Write an exact path such as /a/b, a prefix such as /a/*, or *.ext.';

/** Reads a servlet-style pattern, in which `/` is the root alone. Nothing if it is malformed. */
export function parseUrlPattern(text: string): UrlPattern | undefined {
  if (/^\*\.[^/*.]+$/.test(text)) return { kind: 'extension', extension: text.slice(2) };
  const isPrefix = text.endsWith('/*');
  const path = isPrefix ? text.slice(0, -2) : text;
  if (!text.startsWith('/') || path.includes('*') || text.includes('//')) return undefined;
  return isPrefix ? { kind: 'prefix', prefix: path } : { kind: 'exact', path };
}

/** Reads the `path` of a decorator or a `<request>`. Its syntax is checked when it is indexed. */
export function parseRoutePath(path: string): RoutePattern {
  const pattern = parseUrlPattern(path);
  const isServletForm = pattern && pattern.kind !== 'exact' && !/[:{]/.test(path);
  return isServletForm ? pattern : { kind: 'path', path };
}

export function joinPaths(prefix: string, path: string): string {
  const base = prefix.replace(/\/?\*?$/, '');
  if (base === '' && path.startsWith('*.')) return path;
  const joined = path === '' || path === '/' ? prefix : base + withLeadingSlash(path);
  return joined.startsWith('*.') ? joined : withLeadingSlash(joined);
}

function withLeadingSlash(path: string): string {
  return /^\{?\//.test(path) ? path : `/${path}`;
}

export function extensionOf(path: string): string | undefined {
  const dot = path.lastIndexOf('.');
  return dot > path.lastIndexOf('/') ? path.slice(dot + 1) : undefined;
}

export function matchesUrlPattern(pattern: UrlPattern, path: string): boolean {
  switch (pattern.kind) {
    case 'exact':
      return path === pattern.path;
    case 'prefix':
      return path === pattern.prefix || path.startsWith(`${pattern.prefix}/`);
    case 'extension':
      return extensionOf(path) === pattern.extension;
    case 'default':
      return true;
  }
}

/** Whether `outer` matches every path that `inner` does. */
export function covers(outer: UrlPattern, inner: UrlPattern): boolean {
  const written = describePattern(inner);
  if (inner.kind === 'exact') return matchesUrlPattern(outer, written);
  if (outer.kind !== 'prefix') return describePattern(outer) === written;
  return outer.prefix === '' || matchesUrlPattern(outer, written);
}

export function describePattern(pattern: RoutePattern): string {
  switch (pattern.kind) {
    case 'exact':
    case 'path':
      return pattern.path;
    case 'root':
      return '/';
    case 'prefix':
      return `${pattern.prefix}/*`;
    case 'extension':
      return `*.${pattern.extension}`;
    case 'regex':
      return `~${pattern.regex.source}`;
    case 'segment':
      return `**/${pattern.name}`;
    case 'default':
      return '(default)';
  }
}
