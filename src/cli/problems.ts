import { sourceOf, type Problem } from '../model/problems.js';
import { counted, paint } from './terminal.js';

export function describeProblems(
  problems: readonly Problem[],
  warnings: readonly Problem[],
): string[] {
  const total = `${counted(problems.length, 'problem')}, ${counted(warnings.length, 'warning')}.`;
  return [
    ...problems.flatMap((problem) => describe(problem, paint('red', 'problem'))),
    ...warnings.flatMap((warning) => describe(warning, paint('yellow', 'warning'))),
    paint(problems.length > 0 ? 'red' : 'green', total),
  ];
}

function describe(problem: Problem, label: string): string[] {
  const { place, code, message } = problem;
  const source = sourceOf(problem);
  const heading = `${paint('bold', place)}  ${label} ${paint('dim', `[${code}]`)}`;
  return [source ? `${heading}  ${source}` : heading, `  ${message}`, ''];
}
