/** As much of a charset as it takes to find markup in a page's bytes, and to add some. */
export interface PageEncoding {
  readonly markLength: number;
  readonly bytesPerUnit: 1 | 2;
  /** Gives one character for each unit, right for ASCII at least. Called chunk by chunk. */
  decode(units: Buffer): string;
  encode(ascii: string): Buffer;
}

/** The bytes needed to see any byte-order mark. */
export const longestMark = 3;

/** As in browsers, a byte-order mark outranks the declared charset. */
export function encodingOf(start: Buffer, contentType: string): PageEncoding {
  const mark = start.toString('hex', 0, longestMark);
  if (mark === 'efbbbf') return asciiBased(3);
  if (mark.startsWith('fffe')) return utf16(2, false);
  if (mark.startsWith('feff')) return utf16(2, true);
  const declared = /charset="?(utf-16(?:be)?)/i.exec(contentType)?.[1];
  return declared ? utf16(0, declared.toLowerCase() === 'utf-16be') : asciiBased(0);
}

function utf16(markLength: number, isBigEndian: boolean): PageEncoding {
  const ordered = (bytes: Buffer): Buffer => (isBigEndian ? Buffer.from(bytes).swap16() : bytes);
  return {
    markLength,
    bytesPerUnit: 2,
    decode: (units) => ordered(units).toString('utf16le'),
    encode: (ascii) => ordered(Buffer.from(ascii, 'utf16le')),
  };
}

const escape = '\x1b';

/** Of these charsets only ISO-2022-JP uses the bytes of `<>"'` within characters, after `ESC $`. */
function asciiBased(markLength: number): PageEncoding {
  let previous = '';
  let isShifted = false;

  function hideShifted(character: string): string {
    if (previous === escape) isShifted = character === '$';
    previous = character;
    return isShifted ? '?' : character;
  }

  return {
    markLength,
    bytesPerUnit: 1,
    decode(units) {
      const text = units.toString('latin1');
      const isPlain = !isShifted && previous !== escape && !text.includes(escape);
      return isPlain ? text : Array.from(text, hideShifted).join('');
    },
    encode: (ascii) => Buffer.from(ascii, 'latin1'),
  };
}
