import { applicationOf } from '../checker/application.js';
import { checkViews, type Report } from '../checker/check-views.js';
import { readConfiguration } from '../startup/read-files.js';
import { Problems } from '../model/problems.js';
import { asksForTypes, cripplingIn, projectCompiler } from './checking.js';
import { exitCodes, type Invocation } from './command.js';
import { existingFiles } from './files.js';
import { Inspection } from './inspection.js';
import { describeProblems } from './problems.js';
import { print, printJson } from './terminal.js';

export async function check(invocation: Invocation): Promise<number> {
  const report = await (invocation.syntax ? checkSyntax : checkAll)(invocation);
  const { errors, warnings, skipped } = report;
  if (invocation.json) {
    printJson({ problems: errors, warnings, skipped });
  } else {
    if (skipped) print(`Skipped the types of views, since ${skipped}.`, '');
    print(...describeProblems(errors, warnings));
  }
  const findings = invocation.strict ? [...errors, ...warnings] : errors;
  return findings.length > 0 ? exitCodes.finding : exitCodes.fine;
}

async function checkSyntax({ operands, config = [] }: Invocation): Promise<Report> {
  const problems = new Problems();
  await readConfiguration(existingFiles([...operands, ...config]), process.cwd(), problems);
  return problems;
}

async function checkAll(invocation: Invocation): Promise<Report> {
  // The compiler reads its configuration while the application loads.
  const early = asksForTypes() ? projectCompiler() : undefined;
  early?.catch(() => undefined);
  // An interrupted check still removes its temporary files, which it does on exit.
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => process.exit(exitCodes.failed));
  }

  const inspection = await Inspection.open(invocation);
  const { project, problems } = inspection;
  const { model } = await inspection.check();
  if (cripplingIn(problems).length > 0) {
    return { ...problems, skipped: early && 'the application did not load completely' };
  }
  const application = await applicationOf(project, model);
  const compiler = early ?? (application.templates.haveModels ? projectCompiler() : undefined);
  return checkViews(application, await compiler, problems);
}
