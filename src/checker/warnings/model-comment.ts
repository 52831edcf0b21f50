import type { Problems } from '../../model/problems.js';
import { hasModelType, lacksBraces } from '../generating/declarations.js';
import type { ParsedTemplate } from '../reading/templates.js';

const example = '<% /** @model {{ name: string }} */ %>';
const withoutFields = /^(string|number|boolean|(Readonly)?Array<[^]*>)$|\[\]$/;

/** A comment that Foyer does not read must not pass for a check that found nothing. */
export function checkModelComment(template: ParsedTemplate, problems: Problems): void {
  const { model, file } = template;
  if (model && lacksBraces(model.type)) {
    const message = `An object's type needs braces of its own, so write two: ${example}.`;
    problems.add('bad-model', file.originOf(model.typeOffset), message);
  } else if (model && !hasModelType(template)) {
    const message = `@model needs a type in braces, as in ${example}.`;
    problems.add('bad-model', file.originOf(model.offset), message);
  } else if (model && withoutFields.test(model.type.trim())) {
    const message = `A model is an object with fields. Give this one a name: @model {{ name: ${model.type.trim()} }}.`;
    problems.add('bad-model', file.originOf(model.typeOffset), message);
  }

  for (const { index } of file.text.matchAll(/@model\s*\{/gi)) {
    if (index === model?.offset) continue;
    const message = model
      ? 'A view has one @model, so this one is not read. List all fields in the first.'
      : `This @model is not read, so the view is not checked. Write it as ${example}.`;
    problems.add('doubtful-view', file.originOf(index), message);
  }
}
