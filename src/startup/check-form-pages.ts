import type { Handler } from '../model/handlers.js';
import type { RoutePattern } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import type { Route } from '../model/routes.js';
import { expandPath } from '../routing/path-syntax.js';

/** The method that `@Validate(Form, { show })` names, and its route for GET if it has one. */
export interface FormPage {
  readonly handler: Handler;
  readonly route: Route | undefined;
}

/** For each way to write the pattern, the names of its parameters. */
function spellingsOf(pattern: RoutePattern): (readonly string[])[] {
  try {
    return pattern.kind === 'path' ? expandPath(pattern.path).map(({ names }) => names) : [[]];
  } catch {
    // The index of routes reports a malformed path.
    return [[]];
  }
}

function parameterListsOf({ patterns }: Route): (readonly string[])[] {
  return patterns.flatMap(({ value }) => spellingsOf(value));
}

/** The path parameters that a page needs, and that a request for the form's route may lack. */
function missingParameters({ handler, route }: FormPage, posted: Route): readonly string[] {
  const taken = handler.arguments.flatMap((it) => (it.kind === 'param' ? it.name : []));
  const choices = route ? parameterListsOf(route) : [taken];
  return parameterListsOf(posted).flatMap((given) => {
    const lacking = choices.map((names) => names.filter((name) => !given.includes(name)));
    return lacking.sort((a, b) => a.length - b.length)[0] ?? [];
  });
}

function pageFor(posted: Route, shown: Handler, routes: readonly Route[]): FormPage {
  const pages = routes.flatMap((route) => {
    const { handler, methods } = route;
    const isOfMethod = handler?.type === shown.type && handler.method === shown.method;
    return isOfMethod && (methods?.value.includes('GET') ?? true) ? { handler, route } : [];
  });
  const fitting = pages.find((page) => missingParameters(page, posted).length === 0);
  return fitting ?? pages[0] ?? { handler: shown, route: undefined };
}

/** For each route whose form has `show`, the page that shows it again. */
export function checkFormPages(routes: readonly Route[], problems: Problems): Map<Route, FormPage> {
  const pages = new Map<Route, FormPage>();
  for (const posted of routes) {
    const { form, showsForm } = posted.handler ?? {};
    if (!form || !showsForm) continue;
    const page = pageFor(posted, showsForm, routes);
    pages.set(posted, page);

    const [missing] = missingParameters(page, posted);
    if (missing !== undefined) {
      const message = `${showsForm.name} shows this form again and needs the path parameter "${missing}", which a path of "${posted.id}" lacks. Give both paths the same parameters.`;
      problems.add('unknown-path-parameter', form.origin, message);
    }
    if (!page.route && (showsForm.form || showsForm.rules.length > 0)) {
      const message = `${showsForm.name} has a @Validate of its own but no route for GET, so it cannot show this form again. Name the method that first displays the form.`;
      problems.add('bad-form', form.origin, message);
    }
  }
  return pages;
}
