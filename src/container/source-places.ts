import { readFileSync } from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { originOfClass } from '../decorators/declarations.js';
import type { KnownClass } from '../model/classes.js';
import type { Origin } from '../model/origin.js';
import type { Locate } from '../model/problems.js';

interface Place {
  readonly file: string;
  readonly line?: number;
}

const optionSites = new WeakMap<object, Origin>();

/** Notes the call that was given these options, unless one further out has been noted. */
export function noteOptions<T extends object>(options: T, site: Origin): T {
  if (!optionSites.has(options)) optionSites.set(options, site);
  return options;
}

/** Finds the file and line of a problem in code. It reads files, and only once there is a problem. */
export function locatorFor(classes: readonly KnownClass[], options: object): Locate {
  const start = optionSites.get(options) ?? {};

  function siteOf(member: string): Origin {
    if (member.startsWith('the option ')) return start;
    const [name] = member.split('.');
    const [only, other] = classes.filter((known) => known.name === name);
    return only && !other ? originOfClass(only.type) : {};
  }

  return (origin) => {
    if (origin.member === undefined) return undefined;
    const site = origin.file === undefined ? siteOf(origin.member) : origin;
    if (site.file === undefined) return undefined;
    const source = inSource(site.file, site);
    const isExact = site === origin || site === start;
    const line = (isExact && source.line) || lineOfMember(source, origin.member);
    return line === undefined ? shown(source.file) : `${shown(source.file)}:${line}`;
  };
}

/** Relative to the working directory, if it is below that. */
export function shown(file: string): string {
  const below = isAbsolute(file) ? relative(process.cwd(), file) : file;
  return below.startsWith('..') ? file : below;
}

/** Follows the script's source map, which Node itself reads only under `--enable-source-maps`. */
export function inSource(file: string, { line, column = 1 }: Origin): Place {
  try {
    const payload = JSON.parse(readFileSync(`${file}.map`, 'utf8')) as SourceMapPayload;
    const sourceAt = (name = ''): string => resolve(dirname(file), payload.sourceRoot ?? '', name);
    if (line === undefined) return { file: sourceAt(payload.sources[0]) };
    const found = new SourceMap(payload).findOrigin(line, column);
    if ('fileName' in found) return { file: sourceAt(found.fileName), line: found.lineNumber };
  } catch {
    // Without a map, the script is the best that is known.
  }
  return { file, line };
}

/** The line that declares `Class` or `Class.member`, or else the line that was known. */
function lineOfMember({ file, line }: Place, member: string): number | undefined {
  const [name = '', key] = member
    .replace(/[^\w$.]/g, '')
    .replaceAll('$', '\\$')
    .split('.');
  const lines = textOf(file).split('\n');
  const ofClass = new RegExp(`\\bclass\\s+${name}(?![\\w$])`);
  const classIndex = lines.findIndex((text) => ofClass.test(text));
  if (classIndex < 0) return line;
  if (key === undefined) return line ?? classIndex + 1;
  const ofMember = new RegExp(`(^|\\s)${key}\\s*[(<!?:=;]`);
  const index = lines.findIndex((text, at) => at >= classIndex && ofMember.test(text));
  return Math.max(index, classIndex) + 1;
}

/** Empty where the file cannot be read, as on a server without the source. */
export function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}
