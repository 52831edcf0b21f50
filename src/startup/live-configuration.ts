import type { Scope } from '../http/context.js';
import type { Logger } from '../http/logger.js';
import { describeProblem, Problems, StartupError } from '../model/problems.js';
import type { Scripts } from '../extensions/dispatch-rules/scripts/scripts.js';
import { Sessions } from '../sessions/sessions.js';
import { configurationFiles, type Application } from './project.js';
import { drawBlueprint, type Blueprint } from './check-model.js';
import { applicationScopeFor, compileTable } from './compile-model.js';
import { Components, type Running } from './components.js';
import type { Runtime, Table } from '../kernel/compiled-model.js';

/** Checks a configuration, logs its warnings, and throws its errors together with any before. */
export async function checkConfiguration(
  application: Application,
  logger: Logger,
  problems: Problems,
  current?: Blueprint,
): Promise<Blueprint> {
  const files = configurationFiles(application, current?.files);
  const blueprint = await drawBlueprint(application, files, problems);
  for (const warning of problems.warnings) {
    logger.warn({ code: warning.code, place: warning.place }, describeProblem(warning));
  }
  problems.throwIfAny();
  return blueprint;
}

/** A running application: its current table, and all that must end with it. */
export class Deployment {
  readonly runtime: Runtime;
  readonly #components: Components;
  readonly #closing = new AbortController();
  readonly #sharedScope: Scope = { parameters: undefined };
  #scripts: Scripts | undefined;
  #table: Table | undefined;

  constructor(application: Application, logger: Logger) {
    const components = new Components(application.services, logger);
    const events = {
      created: (session: Scope) => components.announce('sessionCreated', session),
      destroyed: (session: Scope) => components.announce('sessionDestroyed', session),
    };
    this.#components = components;
    this.runtime = {
      application,
      logger,
      sessions: new Sessions(application.options.sessions, events, logger),
      closing: this.#closing.signal,
      isDevelopment: process.env.NODE_ENV === 'development',
    };
  }

  get hasStarted(): boolean {
    return this.#table !== undefined;
  }

  get table(): Table {
    if (!this.#table) throw new Error('The application has not started.');
    return this.#table;
  }

  /** Builds a table beside the current one and swaps them. If it throws, nothing has changed. */
  async deploy(problems: Problems): Promise<void> {
    const { application, logger, sessions } = this.runtime;
    const current = this.#table;
    const blueprint = await checkConfiguration(application, logger, problems, current);
    const { model } = blueprint;
    const applicationScope = applicationScopeFor(this.#sharedScope, model);
    const sessionPolicy = sessions.policyFor(model.settings, problems);
    let components: Running[] = [];
    try {
      await application.services.start(model.parameters, problems);
      problems.throwIfAny();
      const kept = current?.components ?? [];
      components = await this.#components.start(model.components, kept, applicationScope, problems);
      problems.throwIfAny();
      const scripts = await this.#startScripts(blueprint);
      const started = { components, applicationScope, sessionPolicy, scripts };
      const table = await compileTable(this.runtime, blueprint, started, problems);
      problems.throwIfAny();
      this.#table = table;
    } catch (error) {
      await this.stopComponents(components, current?.components ?? []);
      if (current) await application.services.start(current.model.parameters, new Problems());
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
    const { sessions, application, logger } = this.runtime;
    const steps = [
      () => sessions.close(),
      () => this.#components.stop(),
      () => this.#scripts?.close(),
      () => application.services.close(),
    ];
    for (const step of steps) {
      try {
        await step();
      } catch (error) {
        logger.error({ err: error }, 'A step of the shutdown failed');
      }
    }
  }

  async #startScripts({ scriptSet }: Blueprint): Promise<Scripts | undefined> {
    if (!scriptSet) return undefined;
    const { Scripts } = await import('../extensions/dispatch-rules/scripts/scripts.js');
    this.#scripts ??= new Scripts(this.runtime.application.root, this.runtime.logger);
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
