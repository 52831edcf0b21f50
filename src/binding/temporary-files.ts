import { mkdir, mkdtemp, open, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { unwritableFolder } from './upload-folder.js';

/** The files of one request, written one after another into a folder that only its owner reads. */
export class TemporaryFiles {
  #folder: string | undefined;
  #current: FileHandle | undefined;
  #count = 0;

  constructor(private readonly parent: string) {}

  /** Adds to the current file, or begins the next, and gives its path. */
  async append(bytes: Buffer, isLast: boolean): Promise<string> {
    try {
      if (this.#folder === undefined) {
        await mkdir(this.parent, { recursive: true });
        this.#folder = await mkdtemp(join(this.parent, 'foyer-upload-'));
      }
      const path = join(this.#folder, String(this.#count));
      this.#current ??= await open(path, 'ax');
      await this.#current.appendFile(bytes);
      if (isLast) await this.#closeCurrent();
      return path;
    } catch (cause) {
      throw new Error(unwritableFolder(this.parent, cause), { cause });
    }
  }

  async remove(): Promise<void> {
    await this.#closeCurrent();
    if (this.#folder !== undefined) await rm(this.#folder, { recursive: true, force: true });
  }

  async #closeCurrent(): Promise<void> {
    const file = this.#current;
    this.#current = undefined;
    this.#count++;
    await file?.close();
  }
}
