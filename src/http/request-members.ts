import { replaceAccessor } from './accessors.js';
import type { RequestContext } from './exchange.js';
import type { Logger } from './logger.js';
import { requestIdOf } from './request-id.js';
import { childOf } from './request-logger.js';

/**
 * Adds `ctx.id` and `ctx.log`, each made on first use. Whatever is assigned takes their place, on
 * one context or on `app.context`, which has no request.
 */
export function addIdAndLog(prototype: object, logger: Logger): void {
  Object.defineProperty(prototype, 'id', {
    configurable: true,
    get(this: RequestContext) {
      return this.exchange && requestIdOf(this);
    },
    set(this: RequestContext, id: unknown) {
      replaceAccessor(this, 'id', id);
      if (this.exchange) this.exchange.log = undefined;
    },
  });
  Object.defineProperty(prototype, 'log', {
    configurable: true,
    get(this: RequestContext) {
      return (
        this.exchange && (this.exchange.log ??= childOf(logger, { requestId: requestIdOf(this) }))
      );
    },
    set(this: RequestContext, log: unknown) {
      replaceAccessor(this, 'log', log);
    },
  });
}
