import { applicationOf } from '../checker/application.js';
import { nameOf } from '../checker/reading/text-file.js';
import { writeDeclarations } from '../checker/write-declarations.js';
import { StartupError } from '../model/problems.js';
import { cripplingIn, projectCompiler } from './checking.js';
import { CommandError, exitCodes, type Invocation } from './command.js';
import { entryOf } from './entry.js';
import { Inspection } from './inspection.js';
import { print, printJson } from './terminal.js';

export async function writeTypes(invocation: Invocation): Promise<number> {
  const [inspection, compiler] = await Promise.all([
    Inspection.open(invocation),
    projectCompiler(),
  ]);
  if (typeof compiler === 'string') throw new CommandError(`No types were written: ${compiler}.`);
  const { model } = await inspection.check();
  const crippling = cripplingIn(inspection.problems);
  if (crippling.length > 0) throw new StartupError(crippling);

  const application = await applicationOf(inspection.project, model);
  const { path, changed } = writeDeclarations(application, compiler, entryOf(invocation));
  const file = nameOf(path);
  const now = compiler.declarations ? compiler : await projectCompiler();
  if (typeof now === 'string' || !now.declarations) {
    throw new CommandError(`Wrote ${file}, but tsc does not read it. Add it to tsconfig.json.`);
  }
  if (invocation.json) printJson({ file, changed });
  else print(changed ? `Wrote ${file}.` : `${file} is up to date.`);
  return exitCodes.fine;
}
