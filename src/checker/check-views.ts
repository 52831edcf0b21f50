import { Problems, type Problem } from '../model/problems.js';
import type { Application } from './application.js';
import type { Compiler } from './compiler.js';
import { hasModelType } from './generating/declarations.js';
import type { ParsedTemplate } from './reading/templates.js';
import { withExactPlace } from './syntax.js';
import { checkTypes } from './type-check.js';
import { warnOfViews } from './warnings/index.js';
import { checkModelComment } from './warnings/model-comment.js';

export interface Report {
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
  /** Why types were not checked, if they should have been. */
  readonly skipped?: string;
}

/**
 * Adds what is wrong in and around the views to what start-up found. `compiler` is absent for an
 * application that has asked for no types, and otherwise may be the reason that there is none.
 */
export async function checkViews(
  application: Application,
  compiler: Compiler | string | undefined,
  ofStartUp: Problems,
): Promise<Report> {
  const own = new Problems();
  const compiles = ({ file }: ParsedTemplate): boolean =>
    !ofStartUp.errors.some(({ code, place }) => code === 'bad-view' && place === file.name);
  const isTyped = (template: ParsedTemplate): boolean =>
    typeof compiler === 'object' && hasModelType(template);

  // The compiler has a process of its own, and works while the markup is read.
  const typing =
    typeof compiler === 'object' &&
    checkTypes(application, compiler, compiles, own).catch(reasonOf);
  for (const template of application.templates.all) checkModelComment(template, own);
  warnOfViews(application, isTyped, own);
  const skipped = typing ? await typing : compiler;

  const isNew = (problem: Problem): boolean => !own.errors.some((one) => repeats(problem, one));
  return {
    errors: [
      ...ofStartUp.errors.map((problem) => placed(problem, application)),
      ...inOrder(own.errors),
    ],
    warnings: [...ofStartUp.warnings.filter(isNew), ...inOrder(own.warnings)],
    skipped: typeof skipped === 'string' ? skipped : undefined,
  };
}

function placed(problem: Problem, { templates }: Application): Problem {
  const template = templates.all.find(({ file }) => file.name === problem.place);
  const isMeantToBeChecked = template?.file.text.includes('@model');
  return problem.code === 'bad-view' && template && isMeantToBeChecked
    ? withExactPlace(problem, template)
    : problem;
}

function reasonOf(error: NodeJS.ErrnoException): string {
  if (error.code === 'EACCES' || error.code === 'EROFS') return 'this folder cannot be written to';
  throw error;
}

/** Start-up warns of some unknown names by the text alone, at a line or at a handler. */
function repeats(warning: Problem, error: Problem): boolean {
  const nameIn = ({ message }: Problem): string | undefined => /"(.*?)"/.exec(message)?.[1];
  const isInView = warning.place.startsWith('views/');
  const isThere = isInView
    ? error.place.startsWith(`${warning.place}:`)
    : error.code === 'unknown-view';
  return warning.code === 'doubtful-name' && isThere && nameIn(warning) === nameIn(error);
}

function inOrder(problems: readonly Problem[]): Problem[] {
  return problems.toSorted((a, b) => a.place.localeCompare(b.place, 'en', { numeric: true }));
}
