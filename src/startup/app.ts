import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Container } from 'inversify';
import type Koa from 'koa';
import type { Logger } from '../http/logger.js';
import { mountPoint } from '../http/mounting.js';
import { addIdAndLog } from '../http/request-members.js';
import { logEmitted } from '../kernel/failure.js';
import { Problems } from '../model/problems.js';
import { shutdownMs, type Listening } from '../server/server.js';
import { describeRoutes, type RouteDescription } from './describe-routes.js';
import { candidateFiles, type Project } from './project.js';
import { createKoa } from './create-koa.js';
import { LiveConfiguration, logRefusedReload } from './live-configuration.js';
import { handleRequest } from '../kernel/request.js';
import type { CompiledModel } from '../kernel/compiled-model.js';

/** An application, as `bootstrap()` and `createApp()` return it. */
export interface App {
  /** The URL at which it listens, with the context path. After `createApp()`, only that path. */
  readonly url: string;
  /** The Koa application underneath. */
  readonly koa: Koa;
  /** The inversify container that holds the services. */
  readonly container: Container;
  /** Returns a request listener for your own `node:http` server. */
  callback(): (req: IncomingMessage, res: ServerResponse) => Promise<void>;
  /** Lists the routes, with all changes from XML. */
  routes(): RouteDescription[];
  /**
   * Reads the configuration files again. If they have problems, it rejects and keeps the old ones.
   * Either way, it also reads the files of `tls` again.
   */
  reload(): Promise<void>;
  /** Stops listening, ends streams, waits for running requests, and calls the `destroy` hooks. */
  close(): Promise<void>;
}

/** An application that serves requests in this process. */
export class LocalApp implements App {
  readonly koa: Koa;
  readonly #live: LiveConfiguration;
  /** Resolves when no request runs on a configuration that is out of use. */
  #retired: Promise<void> = Promise.resolve();
  #listening: Listening | undefined;
  #watcher: { close(): void } | undefined;
  #reloading: Promise<unknown> = Promise.resolve();
  #closed: Promise<void> | undefined;

  private constructor(project: Project, logger: Logger) {
    const { trustProxy = false, middleware = [] } = project.options;
    this.#live = new LiveConfiguration(project, logger);
    this.koa = createKoa(Number(trustProxy));
    addIdAndLog(this.koa.context, logger);
    this.koa.on('error', (error, ctx) => logEmitted(logger, error, ctx));
    const contextPath = (): string => this.#live.current.compiled.links.mountPath;
    this.koa.middleware.push(mountPoint(this.koa, contextPath));
    for (const step of middleware) this.koa.use(step as Koa.Middleware);
    // So that `app.koa.listen()` and tools that take a Koa application serve this one.
    this.koa.callback = () => this.callback() as ReturnType<Koa['callback']>;
  }

  static async start(project: Project, logger: Logger, problems: Problems): Promise<LocalApp> {
    const app = new LocalApp(project, logger);
    try {
      await app.#live.load(problems);
      if (project.options.watch) await app.#watch();
    } catch (error) {
      await app.close();
      throw error;
    }
    return app;
  }

  get url(): string {
    return (this.#listening?.origin ?? '') + this.#live.current.compiled.links.mountPath;
  }

  /** The URL as the proxy would pass it on, for a test client that stands in its place. */
  asReceived(url: string): string {
    return this.#live.current.compiled.proxyPrefix?.removeIfPresent(url) ?? url;
  }

  get container(): Container {
    return this.#live.project.services.container;
  }

  attach(listening: Listening): void {
    this.#listening = listening;
    this.#live.runtime.httpsPort = listening.httpsPort;
  }

  callback(): (req: IncomingMessage, res: ServerResponse) => Promise<void> {
    return (req, res) => {
      const { compiled, health } = this.#live.current;
      return health?.answer(req, res) ?? handleRequest(this.koa, compiled, req, res);
    };
  }

  routes(): RouteDescription[] {
    return describeRoutes(this.#live.current.compiled.model);
  }

  renewCertificate(): void {
    this.#listening?.renewCertificate();
  }

  reload(): Promise<void> {
    const reloaded = this.#reloading.then(() => this.#reloadNow());
    this.#reloading = reloaded.catch(() => undefined);
    return reloaded;
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#closeNow());
  }

  async #reloadNow(): Promise<void> {
    if (this.#closed) throw new Error('The application is closed, so it cannot reload.');
    this.renewCertificate();
    const live = this.#live;
    const { logger } = live.runtime;
    const before = live.current;
    try {
      await live.load(new Problems());
    } catch (error) {
      logRefusedReload(logger, error);
      throw error;
    }

    const { current } = live;
    void this.#retire(before.compiled).then(() =>
      live.stopComponents(before.components, current.components),
    );
    const { describeChanges } = await import('../model/changes.js');
    const changes = describeChanges(before.compiled.model, current.compiled.model);
    const summary = changes.length === 0 ? 'nothing changed' : changes.slice(0, 20).join('; ');
    logger.info({ changes }, `The configuration was reloaded: ${summary}`);
  }

  #retire({ traffic }: CompiledModel): Promise<void> {
    return (this.#retired = this.#retired.then(() => traffic.drained()));
  }

  /** Waits for the connections, and then for handlers, whose clients may have left. */
  async #finishRequests(): Promise<void> {
    if (!this.#live.hasStarted) return;
    const timeUp = new AbortController();
    const deadline = sleep(shutdownMs, undefined, { signal: timeUp.signal });
    await this.#listening?.close();
    await Promise.race([this.#retire(this.#live.current.compiled), deadline]);
    timeUp.abort();
  }

  async #watch(): Promise<void> {
    const { watchFiles } = await import('../config/watch.js');
    const live = this.#live;
    const files = (): string[] => [
      ...new Set([...candidateFiles(live.project), ...live.current.files]),
    ];
    // A reload logs its own failure.
    this.#watcher = watchFiles(files, () => void this.reload().catch(() => undefined));
  }

  async #closeNow(): Promise<void> {
    this.#watcher?.close();
    this.#live.beginClosing();
    await this.#finishRequests();
    await this.#reloading;
    await this.#live.close();
  }
}
