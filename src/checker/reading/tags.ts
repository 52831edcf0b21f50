import tokenize from 'js-tokens';

/** One `<% %>` of a template. */
export interface Tag {
  readonly kind: 'code' | 'escaped' | 'raw';
  /** Of `<%`, and just after `%>`. */
  readonly start: number;
  readonly end: number;
  /** Of the JavaScript in it. */
  readonly codeStart: number;
  readonly codeEnd: number;
  /** Its marks for trimming: `-`, `_` or none. */
  readonly trimsBefore: string;
  readonly trimsAfter: string;
}

const kinds: Readonly<Record<string, Tag['kind']>> = { '=': 'escaped', '~': 'raw' };
const opening = /<%([-_]?)\s*([=~]?)\s*/g;
/** As in Eta, a tag does not end inside a string or a block comment. */
const skippedOrClosing =
  /\/\*[^]*?\*\/|'(?:\\[^]|[^\n\r'\\])*'|"(?:\\[^]|[^\n\r"\\])*"|`(?:\\[^]|[^`\\])*`|\s*([-_]?)%>/g;

/** Eta's own parser keeps no positions. */
export function tagsIn(source: string): Tag[] {
  const tags: Tag[] = [];
  for (let open = next(opening, source, 0); open;) {
    const codeStart = open.index + open[0].length;
    let close = next(skippedOrClosing, source, codeStart);
    while (close && close[1] === undefined) {
      close = next(skippedOrClosing, source, close.index + close[0].length);
    }
    if (!close) break;
    const end = close.index + close[0].length;
    tags.push({
      kind: kinds[open[2] ?? ''] ?? 'code',
      start: open.index,
      end,
      codeStart,
      codeEnd: close.index,
      trimsBefore: open[1] ?? '',
      trimsAfter: close[1] ?? '',
    });
    open = next(opening, source, end);
  }
  return tags;
}

function next(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

/** The template's JavaScript in its place, with spaces for markup and comments and `;` for `%>`. */
export function codeOf(source: string, tags: readonly Tag[]): string {
  let code = '';
  for (const { codeStart, codeEnd } of tags) {
    code = `${code.padEnd(codeStart)}${withoutComments(source.slice(codeStart, codeEnd))};`;
  }
  return code.padEnd(source.length);
}

export function withoutComments(code: string): string {
  if (!/\/[/*]/.test(code)) return code;
  return Array.from(tokenize(code), ({ type, value }) =>
    type.endsWith('Comment') ? ' '.repeat(value.length) : value,
  ).join('');
}
