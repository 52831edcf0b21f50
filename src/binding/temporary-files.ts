import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { mkdir, mkdtemp, open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unwritableFolder } from './upload-folder.js';
import type { Content } from './upload.js';

const prefix = 'foyer-upload-';

/** The files of one request, written one after another into a folder that only its owner reads. */
export class TemporaryFiles {
  #folder: string | undefined;
  #current: FileHandle | undefined;
  #count = 0;
  #isRemoved = false;

  constructor(private readonly location: string | undefined) {}

  get #parent(): string {
    return this.location ?? tmpdir();
  }

  /** Adds to the current file, or begins the next. */
  async append(bytes: Buffer, isLast: boolean): Promise<Content> {
    try {
      if (this.#folder === undefined) {
        await mkdir(this.#parent, { recursive: true });
        this.#folder = await mkdtemp(join(this.#parent, prefix));
      }
      const path = join(this.#folder, String(this.#count));
      this.#current ??= await open(path, 'ax');
      await this.#current.appendFile(bytes);
      if (isLast) await this.#closeCurrent();
      return { path };
    } catch (cause) {
      throw new Error(unwritableFolder(this.#parent, cause), { cause });
    }
  }

  /** Writes a small file at once, and gives its path. After the request there is no such file. */
  writeNow(bytes: Buffer): string {
    const name = String(this.#count++);
    if (this.#isRemoved) return join(this.#parent, `${prefix}${crypto.randomUUID()}`, name);
    try {
      if (this.#folder === undefined) {
        mkdirSync(this.#parent, { recursive: true });
        this.#folder = mkdtempSync(join(this.#parent, prefix));
      }
      const path = join(this.#folder, name);
      writeFileSync(path, bytes, { flag: 'wx' });
      return path;
    } catch (cause) {
      throw new Error(unwritableFolder(this.#parent, cause), { cause });
    }
  }

  async remove(): Promise<void> {
    this.#isRemoved = true;
    if (this.#folder === undefined) return;
    await this.#closeCurrent();
    await rm(this.#folder, { recursive: true, force: true });
  }

  async #closeCurrent(): Promise<void> {
    const file = this.#current;
    this.#current = undefined;
    this.#count++;
    await file?.close();
  }
}

/** A small file, which costs no disk unless somebody asks for its path. */
export class HeldContent implements Content {
  #path: string | undefined;

  constructor(
    public inMemory: readonly Buffer[] | undefined,
    private readonly files: TemporaryFiles,
  ) {}

  get path(): string {
    this.#path ??= this.files.writeNow(Buffer.concat(this.inMemory ?? []));
    // Whoever has the path may change the file.
    this.inMemory = undefined;
    return this.#path;
  }
}
