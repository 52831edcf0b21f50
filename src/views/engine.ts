import type { Page } from './model-scope.js';

/** Only Foyer's own engine is given the `page`. */
export type Template = (model: object, page?: Page) => string | Promise<string>;

/** Compiles the files of `views/` that have its extension, once, at start-up. */
export interface ViewEngine {
  extension: string;
  compile(file: string): (model: object) => string | Promise<string>;
}

export type ViewFormat = 'html' | 'json' | 'xml' | 'text';

/** By the inner extension, as in `date.json.eta`. */
export function formatOf(viewName: string): ViewFormat {
  if (viewName.endsWith('.json')) return 'json';
  if (viewName.endsWith('.xml')) return 'xml';
  return viewName.endsWith('.txt') ? 'text' : 'html';
}
