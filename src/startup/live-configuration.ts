import type { HealthEndpoint } from '../health/endpoint.js';
import type { Scope } from '../http/context.js';
import type { Logger } from '../http/logger.js';
import {
  describeProblem,
  Problems,
  sourceOf,
  StartupError,
  type Problem,
} from '../model/problems.js';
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
  filesInUse?: readonly string[],
): Promise<CheckedModel> {
  problems.locate = project.locate;
  const files = configurationFiles(project, filesInUse);
  const checked = await checkModel(project, files, problems);
  for (const warning of problems.warnings) {
    logger.warn(fieldsOf(warning), describeProblem(warning));
  }
  problems.throwIfAny();
  return checked;
}

/** One configuration that is, or was, in service. */
export interface Generation {
  readonly compiled: CompiledModel;
  readonly files: readonly string[];
  readonly components: readonly Running[];
  readonly health: HealthEndpoint | undefined;
}

/** The configuration that is in service, and all that must end with the application. */
export class LiveConfiguration {
  readonly runtime: Runtime;
  readonly #components: Components;
  readonly #closing = new AbortController();
  readonly #sharedScope: Scope = { parameters: undefined };
  readonly #kept = new Map<unknown, { close(): unknown }>();
  #current: Generation | undefined;

  constructor(
    readonly project: Project,
    logger: Logger,
  ) {
    const { root, services, views, routers } = project;
    const components = new Components(services, logger);
    const events = {
      created: (session: Scope) => components.announce('sessionCreated', session),
      destroyed: (session: Scope) => components.announce('sessionDestroyed', session),
    };
    this.#components = components;
    this.runtime = {
      root,
      services,
      views,
      routers,
      logger,
      sessions: new Sessions(project.options.sessions, events, logger),
      closing: this.#closing.signal,
      isDevelopment: process.env.NODE_ENV === 'development',
      currentModel: () => this.current.compiled,
      keep: (type) => this.#keep(type),
    };
  }

  get hasStarted(): boolean {
    return this.#current !== undefined;
  }

  get current(): Generation {
    if (!this.#current) throw new Error('The application has not started.');
    return this.#current;
  }

  /** Builds a configuration beside the current one and swaps them. A throw changes nothing. */
  async load(problems: Problems): Promise<void> {
    const { project, runtime } = this;
    const { logger, sessions } = runtime;
    const current = this.#current;
    const checked = await checkConfiguration(project, logger, problems, current?.files);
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
      const started = { components, applicationScope, sessionPolicy };
      const compiled = await compileModel(checked, project.options, runtime, started);
      const health = await this.#healthOf(checked, components);
      this.#current = { compiled, files: checked.files, components, health };
    } catch (error) {
      await this.stopComponents(components, current?.components ?? []);
      if (current) await project.services.start(current.compiled.model.parameters, new Problems());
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
    const { sessions, services, logger } = this.runtime;
    const steps = [
      () => sessions.close(),
      () => this.#components.stop(),
      ...[...this.#kept.values()].map((kept) => () => kept.close()),
      () => services.close(),
    ];
    for (const step of steps) {
      try {
        await step();
      } catch (error) {
        logger.error({ err: error }, 'A step of the shutdown failed');
      }
    }
  }

  async #healthOf({ model }: CheckedModel, components: Running[]): Promise<Generation['health']> {
    if (!model.settings.health?.value) return undefined;
    const { HealthEndpoint } = await import('../health/endpoint.js');
    const { isHealthCheck } = await import('../health/probes.js');
    return new HealthEndpoint(model.settings, components.filter(isHealthCheck), this.runtime);
  }

  #keep<T extends { close(): unknown }>(type: new (runtime: Runtime) => T): T {
    if (!this.#kept.has(type)) this.#kept.set(type, new type(this.runtime));
    return this.#kept.get(type) as T;
  }
}

export function logRefusedReload(logger: Logger, error: unknown): void {
  if (!(error instanceof StartupError)) return logger.error({ err: error }, 'The reload failed');
  for (const problem of error.problems) {
    logger.error(fieldsOf(problem), describeProblem(problem));
  }
  logger.error({}, 'The configuration was not reloaded, and the old one still applies');
}

function fieldsOf(problem: Problem): object {
  return { code: problem.code, place: problem.place, source: sourceOf(problem) };
}
