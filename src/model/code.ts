import type { Class, KnownClass } from './classes.js';
import type { Convention, Handler } from './handlers.js';
import type { Component, FilterMapping } from './model.js';
import type { Problems } from './problems.js';
import type { Route } from './routes.js';

/** What the application's classes say: the layer below every file. */
export interface Code {
  readonly classes: readonly KnownClass[];
  readonly routes: readonly Route[];
  readonly components: readonly Component[];
  readonly filterMappings: readonly FilterMapping[];
  readHandler(known: KnownClass, method: string, as: Convention, problems: Problems): Handler;
  baseOf(type: Class): 'RequestHandler' | 'RestfulHandler' | undefined;
}
