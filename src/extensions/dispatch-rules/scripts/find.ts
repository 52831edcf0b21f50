import { isUtf8 } from 'node:buffer';
import { readdir, readFile, realpath } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { matchRule, type DispatchRule, type ScriptLanguage } from '../model.js';
import { messageOf, type Problems } from '../../../model/problems.js';
import { languages } from './languages.js';

/** A script as it was at start-up or at the last reload. */
export interface Script {
  readonly language: ScriptLanguage;
  /** Its path below the root, for messages. */
  readonly name: string;
  readonly file: string;
  readonly source: string;
  /** It lies in `public/`, so it is neither run nor served. */
  readonly isMisplaced: boolean;
}

const closedFolder = /^(\.|node_modules$|web-inf$)/i;
const publicFolder = /^public\//i;

/** The files below a folder that could be scripts, as paths with forward slashes. */
export async function listFiles(root: string, folder = ''): Promise<string[]> {
  // A folder that the server may not read holds nothing that it could run.
  const entries = await readdir(join(root, folder), { withFileTypes: true }).catch(() => []);
  const lists = entries
    .filter((entry) => !closedFolder.test(entry.name))
    .map(async (entry) => {
      const name = folder + entry.name;
      if (entry.isDirectory()) return listFiles(root, `${name}/`);
      const isFile = entry.isSymbolicLink() ? await staysInside(root, name) : entry.isFile();
      return isFile ? [name] : [];
    });
  return (await Promise.all(lists)).flat();
}

async function staysInside(root: string, link: string): Promise<boolean> {
  const target = await realpath(join(root, link)).catch(() => undefined);
  if (target === undefined) return false;
  const segments = relative(await realpath(root), target).split(sep);
  const isClosed = segments.some((segment) => /^(\.\.|node_modules|web-inf)$/i.test(segment));
  return !isClosed && !publicFolder.test(segments.join('/'));
}

/** The scripts in one language that these rules can reach, by the path of a request. */
export async function findScripts(
  root: string,
  names: readonly string[],
  language: ScriptLanguage,
  rules: readonly DispatchRule[],
  problems: Problems,
): Promise<Map<string, Script>> {
  const { extension, main } = languages[language];
  const scripts = new Map<string, Script>();
  for (const name of names) {
    const path = `/${name.replace(publicFolder, '')}`;
    if (!name.endsWith(extension) || !rules.some((rule) => matchRule(rule, [path]))) continue;
    const file = join(root, name);
    const bytes = await readFile(file).catch((error: unknown) => {
      const message = `The script cannot be read (${messageOf(error)}). Make it readable.`;
      problems.add('unreadable-file', { file: name }, message);
    });
    const source = bytes ? decode(bytes) : '';
    if (!bytes || !main.test(source)) continue;

    const isMisplaced = publicFolder.test(name);
    if (isMisplaced) {
      const message = 'A script in public/ is neither run nor served. Move it out of public/.';
      problems.add('no-effect', { file: name }, message);
    } else if (!isUtf8(bytes)) {
      problems.add('bad-script', { file: name }, 'The script is not in UTF-8. Save it as UTF-8.');
    }
    if (!isMisplaced || !scripts.has(path)) {
      scripts.set(path, { language, name, file, source, isMisplaced });
    }
  }
  return scripts;
}

/** Knows UTF-16 only so that a script saved that way is reported, not overlooked. */
function decode(bytes: Buffer): string {
  const encodings: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' };
  return new TextDecoder(encodings[bytes.toString('hex', 0, 2)]).decode(bytes);
}
