import type { Problems } from '../../model/problems.js';
import type { Tag } from '../reading/tags.js';
import type { ParsedTemplate } from '../reading/templates.js';
import type { Attribute, Element } from './markup.js';

const plainPath = /^it(\??\.[\w$]+)+;?$/;
const foreignOutput = /(?:\{\{|\$\{)\s*(it(?:\??\.[\w$]+)+)\s*\}/g;
const formHtml = /^(?!it\.)([\w$]+)\.(attributes$|(field|input)\()/;

/** HTML escaping protects text and quoted attributes, and nothing else. */
export function warnOfUnsafeOutput(
  { tags, file, code, model }: ParsedTemplate,
  elements: readonly Element[],
  problems: Problems,
): void {
  for (const { start } of tags.filter(({ kind }) => kind === 'escaped')) {
    const message = elements.map((element) => dangerAt(start, element)).find(Boolean);
    if (message) problems.add('unsafe-output', file.originOf(start), message);
  }
  for (const { kind, start, codeStart } of model ? tags : []) {
    if (kind !== 'raw' || !code.startsWith('it.json(', codeStart)) continue;
    const attribute = elements.map((element) => attributeAt(start, element)).find(Boolean);
    if (!attribute || file.text[attribute.valueStart - 1] === "'") continue;
    const message = 'The quotes of JSON would end this attribute. Open the tag with <%=.';
    problems.add('unsafe-output', file.originOf(start), message);
  }
}

function attributeAt(offset: number, { attributes }: Element): Attribute | undefined {
  return attributes.find(({ valueStart, end }) => valueStart <= offset && offset < end);
}

function dangerAt(offset: number, element: Element): string | undefined {
  const isInside = element.contentStart <= offset && offset < element.contentEnd;
  if (isInside && element.name === 'script') {
    return '<%= %> escapes for HTML, which does not make a value safe inside <script>. Write <%~ it.json(value) %> in a view with @model, or use a data- attribute.';
  }
  if (isInside && element.name === 'style') {
    return '<%= %> escapes for HTML, which does not make a value safe inside <style>. Choose among classes instead.';
  }
  const attribute = attributeAt(offset, element);
  if (attribute && /^on[a-z]+$/.test(attribute.name)) {
    return `The browser undoes the escaping of <%= %> before it runs ${attribute.name}. Put the value in a data- attribute, and read it from there.`;
  }
  if (!attribute || attribute.isQuoted) return undefined;
  return `A space in this value would start another attribute. Put quotes around it: ${attribute.name}="<%= … %>".`;
}

/** A tag of the wrong kind prints nothing, or prints markup as text. */
export function warnOfWrongTags(
  template: ParsedTemplate,
  isHtml: boolean,
  problems: Problems,
): void {
  for (const tag of template.tags) {
    const code = template.code.slice(tag.codeStart, tag.codeEnd).trim();
    const isMarkup = givesMarkup(code, tag, template);
    const origin = template.file.originOf(tag.start);
    if (tag.kind === 'code' && (isMarkup || plainPath.test(code)) && standsAlone(tag, template)) {
      const message = `This tag prints nothing. Open it with ${isMarkup ? '<%~' : '<%='}.`;
      problems.add('doubtful-view', origin, message);
    } else if (tag.kind === 'escaped' && isMarkup && isHtml && !code.startsWith('it.json(')) {
      const message = 'This gives markup, which <%= %> would show as text. Open the tag with <%~.';
      problems.add('doubtful-view', origin, message);
    }
  }
}

/** What other template languages print, Eta leaves as text. */
export function warnOfForeignTags({ file, tags }: ParsedTemplate, problems: Problems): void {
  for (const { 1: path, index } of file.text.matchAll(foreignOutput)) {
    if (tags.some(({ start, end }) => start <= index && index < end)) continue;
    // A script may have an `it` of its own, and a page may show how a template is written.
    if (/<(script|pre|code)\b(?![^]*<\/\1)/i.test(file.text.slice(0, index))) continue;
    const message = `Eta prints this as it stands. Write <%= ${path} %>.`;
    problems.add('doubtful-view', file.originOf(index), message);
  }
}

function givesMarkup(code: string, tag: Tag, { calls, model, code: all }: ParsedTemplate): boolean {
  const form = formHtml.exec(code)?.[1];
  const isForm = form !== undefined && all.includes(`${form} = it.formFor(`);
  if (isForm && !code.includes('(')) return true;
  const whole = calls.find(({ end }) => end === tag.codeEnd);
  if (!whole || /[()]/.test(all.slice(tag.codeStart, whole.start))) return false;
  return isForm || code.startsWith('include(') || (!!model && code.startsWith('it.json('));
}

/** Otherwise it may be the end of an expression that an earlier tag began. */
function standsAlone({ start }: Tag, { code }: ParsedTemplate): boolean {
  return !/[=(,+?:|&]\s*;\s*$/.test(code.slice(Math.max(0, start - 80), start));
}
