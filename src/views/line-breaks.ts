const tagBody = String.raw`(?:(?!%>)[^])*`;
const codeTag = String.raw`<%(?![-_]?\s*[=~])${tagBody}%>`;
const codeLine = new RegExp(String.raw`^[ \t]*((?:${codeTag}[ \t]*)+)(\r?\n)`, 'gm');
const partialLine = /^([ \t]*<%~\s*(?:include\(.*\)|it\.body)\s*%>)(\r?\n)/gm;
const endLineOnce = String.raw`<% if (!__eta.res.endsWith('\n')) __eta.res += '\n'; -%>`;

/** Whether a view's line breaks are part of what it says, which in markup and JSON they are not. */
export function isMadeOfLines(viewName: string): boolean {
  return /\.(txt|csv|tsv|md|ics|ya?ml)$/.test(viewName);
}

/**
 * Eta drops the line break after every tag, or after none. For the latter setting, this marks the
 * breaks that should still go: that of a line of code, and one that a partial has already printed.
 */
export function withoutCodeLines(source: string): string {
  return source
    .replace(codeLine, (_line, tags: string, lineBreak: string) => {
      const joined = tags.trimEnd().replace(/%>[ \t]+<%/g, '%><%');
      return joined.replace(/(?<![-_])%>$/, ' -%>') + lineBreak;
    })
    .replace(partialLine, (_line, tag: string, lineBreak: string) => tag + endLineOnce + lineBreak);
}
