import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Problems } from '../model/problems.js';
import type { Application } from './application.js';
import type { Compiler } from './compiler.js';
import { declarationsAt, hasModelType, viewNamesOf } from './generating/declarations.js';
import { ViewCode } from './generating/view-code.js';
import type { ParsedTemplate } from './reading/templates.js';
import { errorViewsOf, unaidedViewsOf } from './unaided.js';
import { Reporter } from './wording/reporter.js';

/**
 * Has the compiler check the source together with the views, and reports in the views' terms.
 * Gives the reason, if the compiler stopped before it came to types.
 */
export async function checkTypes(
  application: Application,
  compiler: Compiler,
  compiles: (template: ParsedTemplate) => boolean,
  problems: Problems,
): Promise<string | undefined> {
  const { templates, names } = application;
  // Inside the project, so that imports resolve as its own do. TypeScript passes over dot names.
  const folder = mkdtempSync(join(compiler.folder, '.foyer-check-'));
  const configFile = `${folder}.json`;
  const clean = (): void => {
    for (const path of [folder, configFile]) rmSync(path, { recursive: true, force: true });
  };
  process.once('exit', clean);
  try {
    // Not a .d.ts file, in which the compiler would not look at the models.
    const declarations = declarationsAt(join(folder, 'models.ts'), application);
    declarations.write(viewNamesOf(names));
    const code = new ViewCode(join(folder, 'views.js'), templates, errorViewsOf(application));
    for (const template of templates.all.filter(compiles)) code.addTemplate(template);
    for (const template of unaidedViewsOf(application).filter(hasModelType)) {
      code.addUnaided(template);
    }

    for (const { path, text } of [declarations, code.out]) writeFileSync(path, text);
    const diagnostics = await compiler.check(configFile, [declarations.path, code.out.path]);
    return new Reporter(application, declarations, code, problems).report(diagnostics);
  } finally {
    process.off('exit', clean);
    clean();
  }
}
