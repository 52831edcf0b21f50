import tokenize from 'js-tokens';

/** A stretch of code, without the space around it. */
export interface Span {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

export interface CallInCode {
  /** The last name before the parenthesis, as `urlFor` in `it.urlFor(`. */
  readonly name: string;
  /** What stands before the dot, as `it`. Empty if that is no name, and absent without a dot. */
  readonly owner: string | undefined;
  /** Of the name, and just after the closing parenthesis. */
  readonly start: number;
  readonly end: number;
  readonly args: readonly Span[];
}

interface Piece extends Span {
  readonly isName: boolean;
}

interface Group {
  /** The index of its opening bracket among the pieces. */
  readonly opensAt: number;
  readonly items: Span[];
  itemStart: number;
}

/** Every call in some code without comments, inner ones first. */
export function callsIn(code: string): CallInCode[] {
  const calls: CallInCode[] = [];
  const pieces = piecesOf(code);
  readGroups(code, pieces, ({ opensAt, items }, end) => {
    const [owner, dot, name, bracket] = [-3, -2, -1, 0].map((step) => pieces[opensAt + step]);
    if (bracket?.text !== '(' || !name?.isName) return;
    const ownerName = owner?.isName ? owner.text : '';
    const isMember = dot?.text === '.' || dot?.text === '?.';
    const { text, start } = name;
    calls.push({ name: text, owner: isMember ? ownerName : undefined, start, end, args: items });
  });
  return calls;
}

/** The keys of an object literal. Nothing if it is none, or if a spread or `[key]` hides some. */
export function keysOf({ text, start }: Span): Span[] | undefined {
  if (!text.startsWith('{') || !text.endsWith('}')) return undefined;
  let entries: Span[] = [];
  readGroups(text, piecesOf(text), ({ items }) => (entries = items));

  const keys: Span[] = [];
  for (const entry of entries) {
    const key = /^(?:(['"])(.*?)\1|([\p{ID_Continue}$]+))/u.exec(entry.text);
    if (!key) return undefined;
    const at = start + entry.start;
    keys.push({ text: key[2] ?? key[3] ?? '', start: at, end: at + key[0].length });
  }
  return keys;
}

/** The first bracket that closes nothing, or else the last one that is left open. */
export function unmatchedBracketIn(code: string): Span | undefined {
  const open: Span[] = [];
  for (const piece of piecesOf(code)) {
    if (/^[([{]$/.test(piece.text)) open.push(piece);
    if (!/^[)\]}]$/.test(piece.text)) continue;
    const last = open.pop();
    if (!['()', '[]', '{}'].includes(`${last?.text}${piece.text}`)) return last ?? piece;
  }
  return open.at(-1);
}

/** The text of a plain string literal. */
export function literalOf(span: Span | undefined): string | undefined {
  const match = /^(?:'([^'\\]*)'|"([^"\\]*)"|`([^`\\$]*)`)$/.exec(span?.text ?? '');
  return match?.[1] ?? match?.[2] ?? match?.[3];
}

function piecesOf(code: string): Piece[] {
  const pieces: Piece[] = [];
  let end = 0;
  for (const { type, value } of tokenize(code)) {
    const start = end;
    end += value.length;
    if (value.trim() === '') continue;
    pieces.push({ text: value, start, end, isName: type === 'IdentifierName' });
  }
  return pieces;
}

function readGroups(
  code: string,
  pieces: readonly Piece[],
  onClosed: (group: Group, end: number) => void,
): void {
  const open: Group[] = [];
  for (const [index, { text, start, end }] of pieces.entries()) {
    if (/^[([{]$/.test(text)) open.push({ opensAt: index, items: [], itemStart: end });
    const group = open.at(-1);
    if (!group || !/^[,)\]}]$/.test(text)) continue;

    const item = spanOf(code, group.itemStart, start);
    if (item.text !== '') group.items.push(item);
    group.itemStart = end;
    if (text === ',') continue;
    open.pop();
    onClosed(group, end);
  }
}

function spanOf(code: string, from: number, to: number): Span {
  const rest = code.slice(from, to).trimStart();
  const text = rest.trimEnd();
  const start = to - rest.length;
  return { text, start, end: start + text.length };
}
