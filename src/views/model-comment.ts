/** What a view says it is given. Offsets count in the source as it was passed in. */
export interface ModelComment {
  /** The text between the outer braces of `@model {…}`. Empty where those are missing. */
  readonly type: string;
  /** Where `type` begins. */
  readonly typeOffset: number;
  /** Where `@model` begins. */
  readonly offset: number;
}

/** Skips strings and line comments in a tag, so that only a real comment is found. */
const codePiece =
  /\/\*[\s\S]*?\*\/|\/\/(?:(?!%>).)*|'(?:\\.|[^\n'\\])*'|"(?:\\.|[^\n"\\])*"|`(?:\\[\s\S]|[^`\\])*`|%>/g;
const modelTag = /(?<=^\/\*\*\s*|\n[\s*]*)@model(?![\w-])/;
const typePiece = /'(?:\\.|[^\n'\\])*'|"(?:\\.|[^\n"\\])*"|[{}]/g;

/**
 * The first `@model` in a doc comment of a template's code. In a type that spans lines, the stars
 * that begin them are replaced by spaces, so that every position stays as it is.
 */
export function findModelComment(source: string): ModelComment | undefined {
  if (!source.includes('@model')) return undefined;
  for (const { 0: comment, index } of docCommentsIn(source)) {
    const start = modelTag.exec(comment)?.index;
    if (start === undefined) continue;
    const afterTag = start + '@model'.length;
    const rest = comment.slice(afterTag, -'*/'.length).replace(/(?<=\n[ \t]*)\*/g, ' ');
    const { type, at } = bracedType(rest);
    return { type, typeOffset: index + afterTag + at, offset: index + start };
  }
  return undefined;
}

function* docCommentsIn(source: string): Generator<RegExpExecArray> {
  const pieces = new RegExp(codePiece);
  for (let tag = source.indexOf('<%'); tag >= 0; tag = source.indexOf('<%', pieces.lastIndex)) {
    pieces.lastIndex = tag;
    let piece = pieces.exec(source);
    for (; piece && piece[0] !== '%>'; piece = pieces.exec(source)) {
      if (piece[0].startsWith('/**')) yield piece;
    }
    if (!piece) return;
  }
}

function bracedType(text: string): { type: string; at: number } {
  const at = /^\s*\{/.exec(text)?.[0].length;
  if (at === undefined) return { type: '', at: 0 };
  let depth = 0;
  for (const { 0: piece, index } of text.matchAll(typePiece)) {
    if (piece === '{') depth++;
    if (piece === '}' && --depth === 0) return { type: text.slice(at, index), at };
  }
  return { type: '', at };
}
