import type { Page } from './model-scope.js';

/** Only Foyer's own engine is given the `page`. */
export type Template = (model: object, page?: Page) => string | Promise<string>;

/** Implement this to use another template engine. Pass it as the option `views`. */
export interface ViewEngine {
  /** The extension of the template files in `views/`. */
  extension: string;
  /** Called once for each template file, at start-up. Returns a function that renders it. */
  compile(file: string): (model: object) => string | Promise<string>;
}

export type ViewFormat = 'html' | 'json' | 'xml' | 'text';

/** By the inner extension, as in `date.json.eta`. */
export function formatOf(viewName: string): ViewFormat {
  if (viewName.endsWith('.json')) return 'json';
  if (viewName.endsWith('.xml')) return 'xml';
  return viewName.endsWith('.txt') ? 'text' : 'html';
}
