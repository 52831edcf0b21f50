import type { Logger } from '../http/logger.js';
import { Problems } from '../model/problems.js';
import { createLogger } from '../server/logger.js';
import { listen } from '../server/server.js';
import { handleSignals } from '../server/signals.js';
import { LocalApp, type App } from './app.js';
import { loadApplication, type Application } from './project.js';
import { handOverIfInspected } from './inspect.js';
import type { Options } from './options.js';

interface Loaded {
  readonly application: Application;
  readonly logger: Logger;
  readonly problems: Problems;
}

async function load(options: Options): Promise<Loaded> {
  await handOverIfInspected(options);
  const problems = new Problems();
  const application = await loadApplication(options, problems);
  return { application, problems, logger: await createLogger(application.options.logger) };
}

/** Builds the application without listening. Rejects with one `StartupError` for all mistakes. */
export async function createApp(options: Options = {}): Promise<App> {
  const { application, logger, problems } = await load(options);
  return LocalApp.start(application, logger, problems);
}

/** Builds the application, listens, and closes cleanly on SIGINT or SIGTERM. */
export async function bootstrap(options: Options = {}): Promise<App> {
  const loaded = await load(options);
  const { application, logger, problems } = loaded;
  const { workers = 1 } = application.options;
  if (workers === 1) return announce(await serve(loaded), logger);

  const { isPrimary, joinPrimary } = await import('../server/workers.js');
  if (isPrimary) {
    const { startPrimary } = await import('./primary.js');
    const primary = await startPrimary(application, workers, logger, problems);
    return announce(primary, logger);
  }
  const app = await serve(loaded);
  joinPrimary(app);
  return app;
}

async function serve({ application, logger, problems }: Loaded): Promise<App> {
  const { host = 'localhost', port = 3000, tls } = application.options;
  const app = await LocalApp.start(application, logger, problems);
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
