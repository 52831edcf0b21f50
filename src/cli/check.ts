import { readConfiguration } from '../startup/read-files.js';
import { Problems } from '../model/problems.js';
import { exitCodes, type Invocation } from './command.js';
import { existingFiles } from './files.js';
import { Inspection } from './inspection.js';
import { describeProblems } from './problems.js';
import { print, printJson } from './terminal.js';

export async function check(invocation: Invocation): Promise<number> {
  const { errors, warnings } = await (invocation.syntax ? checkSyntax : checkAll)(invocation);
  if (invocation.json) printJson({ problems: errors, warnings });
  else print(...describeProblems(errors, warnings));
  return errors.length > 0 ? exitCodes.finding : exitCodes.fine;
}

async function checkSyntax({ operands, config = [] }: Invocation): Promise<Problems> {
  const problems = new Problems();
  await readConfiguration(existingFiles([...operands, ...config]), process.cwd(), problems);
  return problems;
}

async function checkAll(invocation: Invocation): Promise<Problems> {
  const inspection = await Inspection.open(invocation);
  await inspection.check();
  return inspection.problems;
}
