import { isDeepStrictEqual } from 'node:util';
import type { Services } from '../container/services.js';
import type { ApplicationScope, Scope } from '../http/context.js';
import type { Logger } from '../http/logger.js';
import { callIfPresent } from '../model/classes.js';
import { addTo } from '../model/groups.js';
import type { Component } from '../model/model.js';
import { messageOf, StartupError, type Problems } from '../model/problems.js';

export interface Running extends Component {
  readonly instance: object;
  readonly application: ApplicationScope;
}

/** The servlets, filters and listeners that have started. One that a reload keeps runs on. */
export class Components {
  #running: Running[] = [];

  constructor(
    private readonly services: Services,
    private readonly logger: Logger,
  ) {}

  /** Starts, in order, those of `wanted` that are not among `current`. Stops at a failure. */
  async start(
    wanted: readonly Component[],
    current: readonly Running[],
    application: ApplicationScope,
    problems: Problems,
  ): Promise<Running[]> {
    const started: Running[] = [];
    const byName = new Map<string, Running[]>();
    for (const running of current) addTo(byName, running.name, running);
    for (const component of wanted) {
      try {
        const kept = byName.get(component.name)?.find((running) => isSame(running, component));
        started.push(kept ?? (await this.#startOne(component, application)));
      } catch (error) {
        const cause = error instanceof StartupError ? error.problems[0]?.message : messageOf(error);
        const message = `${component.type.name} failed to start: ${cause}`;
        problems.add('init-failed', component.origin, message);
        break;
      }
    }
    return started;
  }

  /** Ends those given, or all, in the reverse of their start. A failure is logged. */
  async stop(ending: readonly Running[] = this.#running): Promise<void> {
    const chosen = new Set(ending);
    const stopping = this.#running.filter((running) => chosen.has(running)).reverse();
    this.#running = this.#running.filter((running) => !chosen.has(running));
    for (const running of stopping) {
      if (running.kind === 'health check') continue;
      const hook = running.kind === 'listener' ? 'contextDestroyed' : 'destroy';
      await this.#tell(running, hook, running.application);
    }
  }

  /** Tells every listener of a session. */
  async announce(event: 'sessionCreated' | 'sessionDestroyed', session: Scope): Promise<void> {
    for (const running of this.#running) {
      if (running.kind === 'listener') await this.#tell(running, event, session);
    }
  }

  async #startOne(component: Component, application: ApplicationScope): Promise<Running> {
    const { kind, type, name, parameters } = component;
    // Each declared servlet or filter is an instance of its own. Others are also services.
    const isDeclared = (kind === 'servlet' || kind === 'filter') && !component.origin.member;
    const instance = await (isDeclared ? this.services.build(type) : this.services.get(type));
    if (kind === 'listener') await callIfPresent(instance, 'contextInitialized', application);
    else if (kind !== 'health check') {
      await callIfPresent(instance, 'init', { name, parameters, application });
    }

    const running = { ...component, instance, application };
    this.#running.push(running);
    return running;
  }

  async #tell({ instance, type }: Running, hook: string, scope: Scope): Promise<void> {
    try {
      await callIfPresent(instance, hook, scope);
    } catch (error) {
      this.logger.error({ err: error }, `${type.name}.${hook} failed`);
    }
  }
}

function isSame(a: Component, b: Component): boolean {
  const sameRole = a.kind === b.kind && a.name === b.name && a.type === b.type;
  return sameRole && isDeepStrictEqual(a.parameters, b.parameters);
}
