export const maxDepth = 100;

/** So much text gives a parsed tree that the garbage collector frees while it is still young. */
const pieceLength = 16 * 1024;

const comment = /<!--[^]*?(?:-->|$)/;
const cdata = /<!\[CDATA\[[^]*?(?:\]\]>|$)/;
const instruction = /<\?[^]*?(?:\?>|$)/;
const tag = /(<[^!<>"'][^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*)*>)/;
const markup = new RegExp(
  [comment, cdata, instruction, tag].map((part) => part.source).join('|'),
  'g',
);

/** What a quick look at the tags shows, before the parser runs. */
export interface Outline {
  /** The offset of the first element that is nested too deep for a recursive parser. */
  readonly tooDeep?: number;
  readonly rootName: string;
  /** Offsets between children of the root, at which a long file can be parsed in pieces. */
  readonly cuts: readonly number[];
}

export function outlineOf(xml: string): Outline {
  const cuts: number[] = [];
  let rootName = '';
  let depth = 0;
  for (const { 1: found, index } of xml.matchAll(markup)) {
    if (found === undefined) continue;
    if (found.startsWith('</')) {
      depth--;
      continue;
    }
    if (depth === maxDepth) return { tooDeep: index, rootName, cuts };
    if (depth === 0) rootName = found.slice(1, found.search(/[\s/>]/));
    if (depth === 1 && index - (cuts.at(-1) ?? 0) > pieceLength) cuts.push(index);
    if (!found.endsWith('/>')) depth++;
  }
  return { rootName, cuts };
}

/** A document of its own. Adding `shift` to an offset in it gives the offset in the file. */
export interface Fragment {
  readonly xml: string;
  readonly shift: number;
}

/** Each piece has some of the root's content. The first also has the root's own start tag. */
export function* piecesOf(xml: string, { rootName, cuts }: Outline): Generator<Fragment> {
  for (const [index, start] of [0, ...cuts].entries()) {
    const end = cuts[index];
    const opening = start === 0 ? '' : `<${rootName}>`;
    const closing = end === undefined ? '' : `</${rootName}>`;
    yield { xml: opening + xml.slice(start, end) + closing, shift: start - opening.length };
  }
}
