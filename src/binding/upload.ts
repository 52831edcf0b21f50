import { openAsBlob, readFileSync } from 'node:fs';
import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Upload } from '../http/context.js';

/** Where a file's bytes are. Asking for the path moves them from memory to the disk. */
export interface Content {
  readonly path: string;
  readonly inMemory?: readonly Buffer[];
}

export class UploadedFile implements Upload {
  /** An own property, so that a copy of the upload has it too. */
  static readonly #path: PropertyDescriptor = {
    enumerable: true,
    get(this: UploadedFile): string {
      return this.#content.path;
    },
  };

  declare readonly path: string;
  readonly #content: Content;

  constructor(
    readonly name: string,
    readonly type: string,
    readonly size: number,
    content: Content,
  ) {
    this.#content = content;
    Object.defineProperty(this, 'path', UploadedFile.#path);
  }

  /** For a part that is data of the form, and so no larger than a body. */
  static bytesOf(upload: UploadedFile): Buffer {
    const { inMemory } = upload.#content;
    return inMemory ? Buffer.concat(inMemory) : readFileSync(upload.path);
  }

  /** A file on the disk is read only when it is asked for. */
  static async asFile(upload: UploadedFile): Promise<File> {
    const parts = upload.#content.inMemory ?? [await openAsBlob(upload.path)];
    return new File([...parts], upload.name, { type: upload.type });
  }

  async buffer(): Promise<Buffer> {
    const { inMemory } = this.#content;
    return inMemory ? Buffer.concat(inMemory) : readFile(this.path);
  }

  async saveTo(path: string): Promise<void> {
    await mkdir(dirname(path), { recursive: true });
    const { inMemory } = this.#content;
    await (inMemory ? writeFile(path, inMemory) : copyFile(this.path, path));
  }
}
