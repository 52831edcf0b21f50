import type { Scope } from '../http/context.js';
import type { Logger } from '../http/logger.js';
import { describeProblem, Problems, StartupError } from '../model/problems.js';
import type { Scripts } from '../extensions/dispatch-rules/scripts/scripts.js';
import { Sessions } from '../sessions/sessions.js';
import { configurationFiles, type Project } from './project.js';
import { checkModel, type CheckedModel } from './check-model.js';
import { applicationScopeFor, compileModel } from './compile-model.js';
import { Components, type Running } from './components.js';
import type { Runtime, CompiledModel } from '../kernel/compiled-model.js';

/** Checks a configuration, logs its warnings, and throws its errors together with any before. */
export async function checkConfiguration(
  project: Project,
  logger: Logger,
  problems: Problems,
  current?: CheckedModel,
): Promise<CheckedModel> {
  const files = configurationFiles(project, current?.files);
  const checked = await checkModel(project, files, problems);
  for (const warning of problems.warnings) {
    logger.warn({ code: warning.code, place: warning.place }, describeProblem(warning));
  }
  problems.throwIfAny();
  return checked;
}

/** A running application: its current table, and all that must end with it. */
export class LiveConfiguration {
  readonly runtime: Runtime;
  readonly #components: Components;
  readonly #closing = new AbortController();
  readonly #sharedScope: Scope = { parameters: undefined };
  #scripts: Scripts | undefined;
  #compiled: CompiledModel | undefined;

  constructor(project: Project, logger: Logger) {
    const components = new Components(project.services, logger);
    const events = {
      created: (session: Scope) => components.announce('sessionCreated', session),
      destroyed: (session: Scope) => components.announce('sessionDestroyed', session),
    };
    this.#components = components;
    this.runtime = {
      project,
      logger,
      sessions: new Sessions(project.options.sessions, events, logger),
      closing: this.#closing.signal,
      isDevelopment: process.env.NODE_ENV === 'development',
    };
  }

  get hasStarted(): boolean {
    return this.#compiled !== undefined;
  }

  get compiled(): CompiledModel {
    if (!this.#compiled) throw new Error('The application has not started.');
    return this.#compiled;
  }

  /** Builds a table beside the current one and swaps them. If it throws, nothing has changed. */
  async load(problems: Problems): Promise<void> {
    const { project, logger, sessions } = this.runtime;
    const current = this.#compiled;
    const checked = await checkConfiguration(project, logger, problems, current);
    const { model } = checked;
    const applicationScope = applicationScopeFor(this.#sharedScope, model);
    const sessionPolicy = sessions.policyFor(model.settings, problems);
    let components: Running[] = [];
    try {
      await project.services.start(model.parameters, problems);
      problems.throwIfAny();
      const kept = current?.components ?? [];
      components = await this.#components.start(model.components, kept, applicationScope, problems);
      problems.throwIfAny();
      const scripts = await this.#startScripts(checked);
      const started = { components, applicationScope, sessionPolicy, scripts };
      const compiled = await compileModel(this.runtime, checked, started, problems);
      problems.throwIfAny();
      this.#compiled = compiled;
    } catch (error) {
      await this.stopComponents(components, current?.components ?? []);
      if (current) await project.services.start(current.model.parameters, new Problems());
      throw error;
    }
  }

  stopComponents(components: readonly Running[], except: readonly Running[]): Promise<void> {
    const kept = new Set(except);
    return this.#components.stop(components.filter((running) => !kept.has(running)));
  }

  /** Ends event streams, which would otherwise never let the server close. */
  beginClosing(): void {
    this.#closing.abort();
  }

  async close(): Promise<void> {
    const { sessions, project, logger } = this.runtime;
    const steps = [
      () => sessions.close(),
      () => this.#components.stop(),
      () => this.#scripts?.close(),
      () => project.services.close(),
    ];
    for (const step of steps) {
      try {
        await step();
      } catch (error) {
        logger.error({ err: error }, 'A step of the shutdown failed');
      }
    }
  }

  async #startScripts({ scriptSet }: CheckedModel): Promise<Scripts | undefined> {
    if (!scriptSet) return undefined;
    const { Scripts } = await import('../extensions/dispatch-rules/scripts/scripts.js');
    this.#scripts ??= new Scripts(this.runtime.project.root, this.runtime.logger);
    await this.#scripts.start(scriptSet);
    return this.#scripts;
  }
}

export function logRefusedReload(logger: Logger, error: unknown): void {
  if (!(error instanceof StartupError)) return logger.error({ err: error }, 'The reload failed');
  for (const problem of error.problems) {
    logger.error({ code: problem.code, place: problem.place }, describeProblem(problem));
  }
  logger.error({}, 'The configuration was not reloaded, and the old one still applies');
}
