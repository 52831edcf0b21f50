import { copyFile, mkdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Upload } from '../http/context.js';

export class UploadedFile implements Upload {
  constructor(
    readonly name: string,
    readonly type: string,
    readonly size: number,
    readonly path: string,
  ) {}

  buffer(): Promise<Buffer> {
    return readFile(this.path);
  }

  async saveTo(path: string): Promise<void> {
    await mkdir(dirname(path), { recursive: true });
    await copyFile(this.path, path);
  }
}
