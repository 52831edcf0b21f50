import type { Logger } from '../http/logger.js';
import { Problems } from '../model/problems.js';
import { startWorkers } from '../server/workers.js';
import type { App } from './app.js';
import type { Project } from './project.js';
import { createKoa } from './create-koa.js';
import { checkConfiguration, logRefusedReload } from './live-configuration.js';
import { describeRoutes } from './describe-routes.js';

/** The first process of several. It checks the configuration, and leaves all serving to workers. */
export async function startPrimary(
  project: Project,
  count: number,
  logger: Logger,
  problems: Problems,
): Promise<App> {
  let checked = await checkConfiguration(project, logger, problems);
  const workers = await startWorkers(count, logger);
  return {
    url: workers.url,
    koa: createKoa(0),
    get container() {
      return project.services.container;
    },
    callback() {
      throw new Error('With workers, the first process serves no requests. Use createApp().');
    },
    routes: () => describeRoutes(checked.model),
    async reload() {
      try {
        checked = await checkConfiguration(project, logger, new Problems(), checked.files);
      } catch (error) {
        logRefusedReload(logger, error);
        // A broken file must not let a certificate expire.
        workers.renewCertificate();
        throw error;
      }
      await workers.reload();
    },
    close: () => workers.close(),
  };
}
