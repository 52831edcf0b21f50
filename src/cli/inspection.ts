import { configurationFiles, loadProject, type Project } from '../startup/project.js';
import { checkModel } from '../startup/check-model.js';
import type { Options } from '../startup/options.js';
import { isClass } from '../model/classes.js';
import { Problems } from '../model/problems.js';
import { policyOf } from '../sessions/options.js';
import type { Invocation } from './command.js';
import { entryOf, optionsOf } from './entry.js';
import { existingFiles } from './files.js';
import type { Inspected } from './reports/passage.js';

/** An application that is loaded, with nothing started. */
export class Inspection {
  private constructor(
    readonly project: Project,
    /** Its configuration files, with those of `--config` last. */
    readonly files: readonly string[],
    readonly problems: Problems,
  ) {}

  static async open(invocation: Invocation): Promise<Inspection> {
    const extraFiles = existingFiles(invocation.config);
    return Inspection.of(await optionsOf(entryOf(invocation)), extraFiles);
  }

  static async of(options: Options, extraFiles: readonly string[] = []): Promise<Inspection> {
    const problems = new Problems();
    const project = await loadProject(options, problems, true);
    const files = [...configurationFiles(project), ...extraFiles];
    return new Inspection(project, files, problems);
  }

  /** Adds what is wrong to `problems`. */
  async check(files = this.files, problems = this.problems): Promise<Inspected> {
    const { options, root, services } = this.project;
    const checked = await checkModel(this.project, files, problems);
    const { model } = checked;
    const { cookie } = policyOf(options.sessions ?? {}, model.settings, problems);
    const contextPath = model.settings.contextPath?.value ?? '';
    const userClasses = ([options.users, options.refreshUser] as unknown[]).filter(isClass);
    return { ...checked, root, contextPath, sessionCookie: cookie.name, services, userClasses };
  }

  /** Throws what would stop the server from starting. */
  async deploy(files = this.files): Promise<Inspected> {
    const deployed = await this.check(files);
    this.problems.throwIfAny();
    return deployed;
  }
}

export async function inspectedBy(invocation: Invocation): Promise<Inspected> {
  const inspection = await Inspection.open(invocation);
  return inspection.deploy();
}
