import type { Problems } from '../../model/problems.js';
import { literalOf } from '../reading/calls.js';
import type { Names } from '../reading/names.js';
import type { ParsedTemplate } from '../reading/templates.js';
import { listOf } from '../wording/sentences.js';
import { attributeOf, printed, type Element } from './markup.js';

/** Such a form is refused each time that it is sent, and has no place to show why. */
export function warnOfRequiredFields(
  { form, inside, id }: { form: Element; inside: readonly Element[]; id: string },
  template: ParsedTemplate,
  names: Names,
  problems: Problems,
): void {
  const hasComputedName = inside.some((one) => attributeOf(one, 'name')?.value.includes(printed));
  if (hasComputedName || mayPrintControls(form, template)) return;
  const missing = (names.requiredFields.get(id) ?? []).filter((name) => !isNamed(name, template));
  if (missing.length === 0) return;
  const message = `"${id}" requires ${listOf(missing)}, which this form does not send. Add field('${missing[0]}'), or make it optional.`;
  const start = template.file.text.lastIndexOf('<form', form.contentStart - 1);
  problems.add('doubtful-view', template.file.originOf(Math.max(start, 0)), message);
}

/** A partial may, and so may any markup but that of a `field` or an `input` with a literal name. */
function mayPrintControls(
  { contentStart, contentEnd }: Element,
  template: ParsedTemplate,
): boolean {
  const { tags, calls, code, file } = template;
  // A layout or a partial may hold the rest of the form.
  if (contentEnd === file.text.length) return true;
  const inside = tags.filter(({ start }) => contentStart <= start && start < contentEnd);
  return inside.some(({ kind, codeStart, codeEnd }) => {
    if (kind === 'code') return /(?<!\b(if|for)\s*)\(/.test(code.slice(codeStart, codeEnd));
    const call = calls.find(({ end }) => end === codeEnd);
    const isControl = call?.name === 'field' || call?.name === 'input';
    return kind === 'raw' && !(isControl && literalOf(call.args[0]) !== undefined);
  });
}

/** As a control anywhere in the view, or among the `params` that go into the action. */
function isNamed(name: string, { file, calls }: ParsedTemplate): boolean {
  const spellings = ["'", '"', '`', 'name='].flatMap((before) =>
    ["'", '"', '`', '.', '[', ' ', '>'].map((after) => before + name + after),
  );
  const options = calls.filter((call) => call.name === 'formFor').map(({ args }) => args[1]?.text);
  return (
    spellings.some((spelling) => file.text.includes(spelling)) ||
    options.some((text = '') => text.includes('params') && text.includes(name))
  );
}
