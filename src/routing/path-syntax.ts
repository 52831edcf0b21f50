import type { Token } from 'path-to-regexp';
import { pathToRegexp } from '../packages.cjs';

type FlatToken = Exclude<Token, { type: 'group' }>;

/** A route's path with each optional group either taken or left out. */
export interface Expansion {
  readonly tokens: readonly FlatToken[];
  /** In the syntax of `@koa/router`. */
  readonly path: string;
  readonly names: readonly string[];
  /** The path with `parameterMark` and `wildcardMark` in place of the names. */
  readonly shape: string;
}

export const parameterMark = '\x01';
export const wildcardMark = '\x02';
/** The name under which a final `/*` after parameters is matched. It is not a path parameter. */
export const unnamedRest = '$';

const maxExpansions = 256;
const plainPath = /^(?:\/[\w-]+)+$/;
const unreachable = /\/\/|\/\.\.?(\/|$)|%[\da-f]{2}|\\/i;

/** The routes of one path are mostly neighbours, so remembering one saves most of the parsing. */
let latest: { readonly path: string; readonly expansions: readonly Expansion[] } | undefined;

/** Throws an error that says what is wrong with the path. */
export function expandPath(path: string): readonly Expansion[] {
  if (latest?.path !== path) latest = { path, expansions: expansionsOf(path) };
  return latest.expansions;
}

function expansionsOf(path: string): Expansion[] {
  if (plainPath.test(path)) {
    return [{ tokens: [{ type: 'text', value: path }], path, names: [], shape: path }];
  }
  const { tokens } = pathToRegexp.parse(path.replace(/\/\*$/, () => `{/*${unnamedRest}}`));
  return flatten(tokens).map((flat) => {
    const shape = flat.map(markOf).join('') || '/';
    if (!shape.startsWith('/') || unreachable.test(shape)) {
      throw new Error('it must not have an empty, "." or ".." segment, a backslash or %-escapes');
    }
    const names = flat.flatMap((token) => (token.type === 'text' ? [] : token.name));
    const written = names.length > 0 ? pathToRegexp.stringify({ tokens: flat }) : shape;
    return { tokens: flat, path: written, names, shape };
  });
}

function flatten(tokens: readonly Token[]): FlatToken[][] {
  let expansions: FlatToken[][] = [[]];
  for (const token of tokens) {
    const choices = token.type === 'group' ? [...flatten(token.tokens), []] : [[token]];
    expansions = expansions.flatMap((start) => choices.map((choice) => [...start, ...choice]));
    if (expansions.length > maxExpansions) throw new Error('it has too many optional groups');
  }
  return expansions;
}

function markOf(token: FlatToken): string {
  if (token.type === 'text') return token.value;
  return token.type === 'param' ? parameterMark : wildcardMark;
}

export function withoutFinalSlash(path: string): string {
  return path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path;
}

/** The path as given, and with its final slash added or removed. */
export function bothSlashSpellings(path: string): string[] {
  if (path === '/') return [path];
  return [path, path.endsWith('/') ? path.slice(0, -1) : `${path}/`];
}
