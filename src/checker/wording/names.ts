import { modelViewHelperNames } from '../../views/scope.js';
import type { Diagnostic } from '../compiler.js';
import { wordsOfModel, type ParsedTemplate } from '../reading/templates.js';
import { suggestionIn } from './compiler-text.js';

const ofEveryView = ['urlFor', 'allows', 'user', 'flash', 'errors', 'values', 'body'];

/** What to do about a name that the template uses and nothing defines. */
export function cureForUndefined(
  name: string,
  diagnostic: Diagnostic,
  template: ParsedTemplate,
): string {
  const word = name.replaceAll('$', String.raw`\$`);
  const given = [...wordsOfModel(template), ...modelViewHelperNames, ...ofEveryView];
  const assignment = new RegExp(String.raw`(?<![\w$.])${word}\s*(=(?![=>])|\s(of|in)\s)`);
  if (assignment.test(template.code)) return ' Declare it with const or let.';
  if (given.includes(name)) return ` Write it.${name}.`;
  if (/^(ctx|req|request|res|session)$/.test(name)) {
    return ' A view does not see the request. Pass what it needs in the model.';
  }
  if (/^(includeFile|partial|render)$/.test(name)) return " Write include('name').";
  const general = /^\p{Lu}/u.test(name)
    ? ' A view imports nothing. Pass it in the model, or write a route as its id, in quotes.'
    : ` What a view is given is in "it", as it.${name}.`;
  return suggestionIn(diagnostic) || general;
}
