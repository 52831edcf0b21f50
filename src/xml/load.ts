import { readFile, stat } from 'node:fs/promises';
import type { Origin } from '../model/origin.js';
import { messageOf, type Problems } from '../model/problems.js';
import { decodeXml } from './decode.js';
import type { XmlElement } from './element.js';
import { parseDocument } from './parse.js';

const maxBytes = 10 * 1024 * 1024;

interface XmlFile {
  readonly path: string;
  /** What origins and messages call it. */
  readonly name: string;
  /** Where it was asked for. */
  readonly origin: Origin;
}

/** Gives the file's root element, or nothing after reporting why. */
export async function loadXml(file: XmlFile, problems: Problems): Promise<XmlElement | undefined> {
  const bytes = await readBytes(file, problems);
  const source = bytes && (await decodeXml(bytes, file.name, problems));
  return source === undefined ? undefined : parseDocument(source, file.name, problems);
}

async function readBytes(
  { path, name, origin }: XmlFile,
  problems: Problems,
): Promise<Buffer | undefined> {
  try {
    const stats = await stat(path);
    if (!stats.isFile()) {
      problems.add('unreadable-file', origin, `${name} is not a file. Name an XML file.`);
    } else if (stats.size > maxBytes) {
      const message = `The file has ${stats.size} bytes, and the limit is 10 MiB.`;
      problems.add('file-limit', { file: name }, `${message} Split it into several files.`);
    } else {
      return await readFile(path);
    }
  } catch (error) {
    const message =
      (error as NodeJS.ErrnoException).code === 'ENOENT'
        ? `There is no file ${path}. Create it, or correct its name.`
        : `${name} cannot be read (${messageOf(error)}). Check its path and permissions.`;
    problems.add('unreadable-file', origin, message);
  }
  return undefined;
}
