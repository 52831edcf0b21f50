import { join } from 'node:path';
import type { Model } from '../model/model.js';
import type { Project } from '../startup/project.js';
import type { ViewCatalogue } from '../views/catalogue.js';
import { namesIn, type Names } from './reading/names.js';
import { Templates, type ParsedTemplate } from './reading/templates.js';

/** All that the checker reads of an application. */
export interface Application {
  readonly model: Model;
  readonly views: ViewCatalogue;
  readonly templates: Templates;
  readonly names: Names;
  /** Its views are those of another engine than Eta, which `templates` does not hold. */
  readonly hasOwnEngine: boolean;
}

export async function applicationOf(
  { root, views, options }: Project,
  model: Model,
): Promise<Application> {
  const hasOwnEngine = options.views !== undefined;
  const templates = new Templates(hasOwnEngine ? undefined : join(root, 'views'));
  return { model, views, templates, names: await namesIn(model), hasOwnEngine };
}

/** As `view(name)` finds it. */
export function templateCalled(
  name: string | undefined,
  { templates, views }: Application,
): ParsedTemplate | undefined {
  if (name === undefined) return undefined;
  return templates.get(name) ?? templates.get(views.findTarget(name) ?? '');
}
