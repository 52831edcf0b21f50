import type { Problems } from '../../model/problems.js';
import { formatOf } from '../../views/engine.js';
import { isMadeOfLines } from '../../views/line-breaks.js';
import type { Application } from '../application.js';
import { sourceOf } from '../reading/names.js';
import type { ParsedTemplate } from '../reading/templates.js';
import { warnOfFields, warnOfInvalidForms } from './fields.js';
import { elementsOf } from './markup.js';
import { warnOfForeignTags, warnOfUnsafeOutput, warnOfWrongTags } from './output.js';
import { warnOfHelpers, warnWithoutTypes } from './untyped.js';

/** Most views have nothing that is worth parsing their HTML for. */
const telling =
  /<(script|style|form)\b|\son[a-z]+\s*=|=(?!\s*['"])\s*[^\s<>]*<%|it\.(errors|values|json)/i;

/** All that needs no compiler. `isTyped` tells which views the compiler checks. */
export function warnOfViews(
  application: Application,
  isTyped: (template: ParsedTemplate) => boolean,
  problems: Problems,
): void {
  const { templates, names } = application;
  for (const template of templates.all) {
    const isHtml = formatOf(template.name) === 'html' && !isMadeOfLines(template.name);
    warnOfWrongTags(template, isHtml, problems);
    warnOfForeignTags(template, problems);
    if (!isTyped(template)) warnWithoutTypes(template, names, problems);
    if (!template.model) warnOfHelpers(template, (name) => supplies(application, name), problems);
    if (!isHtml || !telling.test(template.file.text)) continue;
    const elements = elementsOf(template);
    warnOfUnsafeOutput(template, elements, problems);
    warnOfFields(template, elements, application, problems);
  }
  warnOfInvalidForms(application, problems);
}

/** An application may have had an `it.t` or an `it.locale` of its own before Foyer had one. */
function supplies({ model, names, templates }: Application, name: string): boolean {
  const sources = [
    ...model.components.map(({ type }) => String(type)),
    ...model.routes.flatMap(({ handler }) => (handler ? sourceOf(handler) : [])),
    ...templates.all.map(({ code }) => code),
  ];
  const asField = new RegExp(String.raw`\bstate\.${name}\s*=[^=]|[{,]\s*${name}\s*[:,}]`);
  return names.tagLibraries.includes(name) || sources.some((source) => asField.test(source));
}
