export interface HeaderValue {
  /** In lower case, as are the parameters' names. */
  readonly value: string;
  readonly parameters: ReadonlyMap<string, string>;
}

const parameter = /;\s*([^\s=;]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;

/**
 * Reads a `Content-Type` or a `Content-Disposition`. A backslash escapes only a quote, because
 * browsers send the backslashes of a Windows path as they are.
 */
export function parseHeaderValue(header: string): HeaderValue {
  const parameters = new Map<string, string>();
  for (const [, name = '', quoted, bare = ''] of header.matchAll(parameter)) {
    parameters.set(name.toLowerCase(), quoted?.replaceAll('\\"', '"') ?? bare.trim());
  }
  const [value = ''] = header.split(';', 1);
  return { value: value.trim().toLowerCase(), parameters };
}
