import type { Model } from '../model/model.js';
import type { RoutePattern, UrlPattern, WholeRegex } from '../model/patterns.js';
import { expandPath, type Expansion } from './path-syntax.js';

export const commonMethods = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** The common methods, and every other that a route or a constraint names. */
export function methodsIn(model: Model): string[] {
  const ofRoutes = model.routes.flatMap(({ methods }) => methods?.value ?? []);
  const ofConstraints = model.constraints.flatMap(({ methods }) => methods.names);
  return [...new Set([...commonMethods, ...ofRoutes, ...ofConstraints])];
}

/** Paths that match. Where no value is given, a parameter is `:name` and any rest is `*`. */
export function samplesOf(
  pattern: RoutePattern,
  params: Readonly<Record<string, string>> = {},
  rest = '/*',
): string[] {
  switch (pattern.kind) {
    case 'path':
      return expandPath(pattern.path).map((expansion) => fill(expansion, params));
    case 'exact':
      return [pattern.path];
    case 'root':
      return ['/'];
    case 'prefix':
      return [pattern.prefix + rest, pattern.prefix || '/'];
    case 'extension':
      return [`/*.${pattern.extension}`];
    case 'segment':
      return [`/${pattern.name}`];
    case 'regex':
      return regexSamples(pattern.regex);
    case 'default':
      return [rest];
  }
}

/** A path with so many segments that no `:param` route takes it from a pattern of any depth. */
export function deepSamplesOf(pattern: RoutePattern): string[] {
  const depth = '/*'.repeat(12);
  if (pattern.kind === 'prefix' || pattern.kind === 'default') return samplesOf(pattern, {}, depth);
  if (pattern.kind === 'regex') {
    const longer = samplesOf(pattern).map((path) => path + depth);
    return longer.filter((path) => pattern.regex.exec(path));
  }
  const isOfLastSegment = pattern.kind === 'extension' || pattern.kind === 'segment';
  return isOfLastSegment ? samplesOf(pattern).map((path) => depth + path) : [];
}

/** Paths that may match both: where a guard's pattern covers only a part of a route. */
export function samplesWithin(pattern: RoutePattern, area: UrlPattern): string[] {
  if (area.kind === 'default') return [];
  const own = samplesOf(pattern);
  if (area.kind === 'extension') return own.map((path) => `${path}.${area.extension}`);
  const base = area.kind === 'exact' ? area.path : area.prefix;
  if (pattern.kind === 'segment' || pattern.kind === 'extension') return [base + own.join()];
  if (pattern.kind !== 'path') return [];

  const fixed = base.split('/');
  return own.flatMap((path) => {
    const segments = path.split('/');
    const fits = segments.every((text, at) => /[:*]/.test(text) || text === (fixed[at] ?? text));
    return fits ? [...fixed, ...segments.slice(fixed.length)].join('/') : [];
  });
}

function fill({ tokens }: Expansion, params: Readonly<Record<string, string>>): string {
  const parts = tokens.map((token) => {
    if (token.type === 'text') return token.value;
    return params[token.name] ?? (token.type === 'param' ? `:${token.name}` : '*');
  });
  return parts.join('') || '/';
}

const maxAlternatives = 64;
const flagsAndAnchors = /^(\(\?[a-z]+\))?\^?|\$$/g;
const listOfLetters = /(?<!\\)\[(\w+)\]/g;
const innermostGroup = /(?<!\\)\((?:\?:|\?<\w+>)?((?:\\.|[^()\\])*)\)/;
const atom = /(\\.|\[(?:\\.|[^\]\\])*\]|.)(?:[*+?]|\{(\d+)(?:,\d*)?\})?[?+]?/gs;

/** A guess for each alternative, kept only if it really matches. There may be none. */
export function regexSamples(regex: WholeRegex): string[] {
  const source = regex.source
    .replace(flagsAndAnchors, '')
    .replace(listOfLetters, (_all, letters: string) => `(${[...letters].join('|')})`);
  const guesses = alternativesOf(source).map((text) =>
    text.replace(atom, (_all, one: string, times = '1') => exampleOf(one).repeat(Number(times))),
  );
  const paths = guesses.map((guess) => (guess.startsWith('/') ? guess : `/${guess}`));
  return paths.filter((path) => regex.exec(path));
}

function alternativesOf(source: string): string[] {
  const pending = [source];
  const finished = new Set<string>();
  for (let text = pending.pop(); text !== undefined; text = pending.pop()) {
    const whole = text;
    const choices = innermostGroup.exec(whole)?.[1]?.split('|');
    if (choices) pending.push(...choices.map((one) => whole.replace(innermostGroup, () => one)));
    else for (const choice of whole.split('|')) finished.add(choice);
    if (finished.size >= maxAlternatives) break;
  }
  return [...finished];
}

function exampleOf(one: string): string {
  if (one === '\\d') return '1';
  if (['.', '\\w', '\\S', '\\D'].includes(one) || one.startsWith('[^')) return 'x';
  if (one.startsWith('[')) return exampleOf(/^\[(\\.|.)/s.exec(one)?.[1] ?? 'x');
  return one.slice(-1);
}
