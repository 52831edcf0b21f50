import { noteOptions } from '../container/source-places.js';
import { callSiteOf } from '../decorators/call-site.js';
import type { Logger } from '../http/logger.js';
import type { Origin } from '../model/origin.js';
import { Problems } from '../model/problems.js';
import { createLogger } from '../server/logger.js';
import { listen } from '../server/server.js';
import { handleSignals } from '../server/signals.js';
import { reportIfUncaught } from '../server/startup-error.js';
import { LocalApp, type App } from './app.js';
import { loadProject, type Project } from './project.js';
import { handOverIfInspected } from './inspect.js';
import type { Options } from './options.js';

interface Loaded {
  readonly project: Project;
  readonly logger: Logger;
  readonly problems: Problems;
}

async function load(options: Options, start: Origin): Promise<Loaded> {
  noteOptions(options, start);
  await handOverIfInspected(options);
  reportIfUncaught();
  const problems = new Problems();
  const project = await loadProject(options, problems);
  return { project, problems, logger: await createLogger(project.options.logger) };
}

/**
 * Builds and checks the application as `bootstrap()` does, but does not listen or handle signals.
 * Pass `app.callback()` to your own server.
 */
export async function createApp(options: Options = {}): Promise<App> {
  const { project, logger, problems } = await load(options, callSiteOf(createApp));
  return LocalApp.start(project, logger, problems);
}

/**
 * Finds your classes, reads the XML files, checks the application and starts the server. It shuts
 * down gracefully on SIGINT or SIGTERM. If there are mistakes, it rejects with one `StartupError`
 * that lists them all.
 */
export async function bootstrap(options: Options = {}): Promise<App> {
  const loaded = await load(options, callSiteOf(bootstrap));
  const { project, logger, problems } = loaded;
  const { workers = 1 } = project.options;
  if (workers === 1) return announce(await serve(loaded), logger);

  const { isPrimary, joinPrimary } = await import('../server/workers.js');
  if (isPrimary) {
    const { startPrimary } = await import('./primary.js');
    const primary = await startPrimary(project, workers, logger, problems);
    return announce(primary, logger);
  }
  const app = await serve(loaded);
  joinPrimary(app);
  return app;
}

async function serve({ project, logger, problems }: Loaded): Promise<LocalApp> {
  const { host = 'localhost', port = 3000, tls } = project.options;
  const app = await LocalApp.start(project, logger, problems);
  try {
    app.attach(await listen(app.callback(), { host, port, tls }, logger));
  } catch (error) {
    await app.close();
    throw error;
  }
  return app;
}

/** Hands the application to the signals until it closes, and says where it is. */
function announce(app: App, logger: Logger): App {
  const stopHandling = handleSignals(app, logger);
  const close = app.close.bind(app);
  app.close = () => close().finally(stopHandling);
  logger.info({ url: app.url }, `Foyer is listening on ${app.url}`);
  return app;
}
