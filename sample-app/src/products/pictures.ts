import { InvalidForm, type Upload } from 'foyer-mvc';

export interface Picture {
  readonly type: string;
  readonly bytes: Uint8Array;
}

const maxBytes = 5 * 1024 * 1024;

// How each kind of file starts, in hexadecimal. SVG is left out because it can hold scripts.
const signatures = {
  'image/png': /^89504e470d0a1a0a/,
  'image/jpeg': /^ffd8ff/,
  'image/webp': /^52494646.{8}57454250/,
};

/** Goes by the content alone, since the sender chooses the name and the type. */
export async function readPicture(upload: Upload): Promise<Picture> {
  if (upload.size <= maxBytes) {
    const bytes = await upload.buffer();
    const start = bytes.toString('hex', 0, 12);
    for (const [type, signature] of Object.entries(signatures)) {
      if (signature.test(start)) return { type, bytes };
    }
  }
  throw new InvalidForm({ picture: 'Choose a PNG, JPEG or WebP picture of at most 5 MB.' });
}
