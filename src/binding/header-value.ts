export interface HeaderValue {
  /** In lower case, as are the parameters' names. */
  readonly value: string;
  readonly parameters: ReadonlyMap<string, string>;
}

const parameter = /;\s*([^\s=;]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;
const noParameters: ReadonlyMap<string, string> = new Map();

function parametersOf(header: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (let match = parameter.exec(header); match; match = parameter.exec(header)) {
    const [, name = '', quoted, bare = ''] = match;
    const unescaped = quoted?.includes('\\') ? quoted.replaceAll('\\"', '"') : quoted;
    parameters.set(name.toLowerCase(), unescaped ?? bare.trim());
  }
  return parameters;
}

/**
 * Reads a `Content-Type` or a `Content-Disposition`. A backslash escapes only a quote, because
 * browsers send the backslashes of a Windows path as they are.
 */
export function parseHeaderValue(header: string): HeaderValue {
  const end = header.indexOf(';');
  return {
    value: (end < 0 ? header : header.slice(0, end)).trim().toLowerCase(),
    parameters: end < 0 ? noParameters : parametersOf(header),
  };
}
