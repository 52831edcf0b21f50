import { describeChanges } from '../model/changes.js';
import { Problems } from '../model/problems.js';
import { exitCodes, type Invocation } from './command.js';
import { existingFiles } from './files.js';
import { Inspection } from './inspection.js';
import { findOpenings, type Opening } from './reports/openings.js';
import { commonMethods } from '../routing/samples.js';
import { counted, paint, print, printJson } from './terminal.js';

const marks = new Map([
  ['added', paint('green', '+')],
  ['removed', paint('red', '-')],
  ['changed', paint('yellow', '~')],
]);

export async function diff(invocation: Invocation): Promise<number> {
  const [file = ''] = existingFiles(invocation.operands);
  const inspection = await Inspection.open(invocation);
  const { files } = inspection;
  const after = await inspection.deploy(files.includes(file) ? files : [...files, file]);
  // Without the file a setting may be missing, which does not stand in the way of a comparison.
  const otherFiles = files.filter((other) => other !== file);
  const before = await inspection.check(otherFiles, new Problems());

  const changes = describeChanges(before.model, after.model);
  const openings = findOpenings(before, after);
  if (invocation.json) printJson({ changes, openings });
  else print(...describe(invocation.operands.join(), changes, openings));
  return openings.length > 0 ? exitCodes.finding : exitCodes.fine;
}

function describe(file: string, changes: string[], openings: Opening[]): string[] {
  if (changes.length + openings.length === 0) return [`${file} changes nothing.`];
  const verdict =
    openings.length === 0
      ? [paint('green', 'It opens nothing that was guarded.')]
      : [paint('red', 'It opens:'), '', ...openings.flatMap(describeOpening)];
  return [
    paint('bold', `${file} makes ${counted(changes.length, 'change')}:`),
    '',
    ...changes.map((line) => `  ${line.replace(/^\w+/, (verb) => marks.get(verb) ?? verb)}`),
    '',
    ...verdict,
  ];
}

function describeOpening({ methods, path, target, reason }: Opening): string[] {
  const isAny = commonMethods.every((method) => methods.includes(method));
  const request = `${paint('cyan', isAny ? 'ANY' : methods.join(','))} ${paint('bold', path)}`;
  return [`  ${request} reaches ${target}`, `    ${reason}`];
}
