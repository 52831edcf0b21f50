// The options of forms and fields, whose types a view's author never sees.
import { literalOf, type Span } from '../reading/calls.js';
import { isMisfit, type Located } from './calls.js';
import { causeIn, excessProperty, suggestionIn } from './compiler-text.js';

/** Nothing, for a diagnostic that is about something else. */
export function sentenceForOption(located: Located): string | undefined {
  const { diagnostic, call, offset } = located;
  const options = call?.args[1];
  if (!call || !options || offset < options.start || !isMisfit(diagnostic)) return undefined;
  if (call.name === 'formFor') return ofForm(located, options);
  return call.name === 'field' || call.name === 'input' ? ofField(located, options) : undefined;
}

function ofForm({ diagnostic, offset }: Located, options: Span): string | undefined {
  const excess = excessProperty(diagnostic);
  const usage = ' It takes { params, values }.';
  if (excess !== undefined) {
    return `it.formFor has no option "${excess}".${suggestionIn(diagnostic) || usage}`;
  }
  return offset === options.start ? `it.formFor does not take this value.${usage}` : undefined;
}

function ofField({ diagnostic, code, offset }: Located, options: Span): string | undefined {
  const excess = excessProperty(diagnostic);
  if (excess !== undefined) {
    const cure = suggestionIn(diagnostic) || ' An HTML attribute goes into "attributes".';
    return `A field has no option "${excess}".${cure}`;
  }
  if (literalOf(options) !== undefined) {
    return `The options are an object. Write { label: ${options.text} }.`;
  }
  const key = /^\w+/.exec(code.slice(offset))?.[0];
  if (key === 'type') {
    const cure = suggestionIn(diagnostic) || ' Write textarea, select, or a type of <input>.';
    return `A field cannot have this type.${cure}`;
  }
  if (key !== 'options' || /'(undefined|null)' is not/.test(causeIn(diagnostic))) return undefined;
  return 'Each option must be a value, [value, label], { value, label } or { id, name }. Convert them with map().';
}
