import type { RequestContext } from './exchange.js';
import type { Logger } from './logger.js';
import { requestIdOf } from './request-id.js';
import { childOf } from './request-logger.js';

function replace(target: object, name: string, value: unknown): void {
  Object.defineProperty(target, name, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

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
      replace(this, 'id', id);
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
      replace(this, 'log', log);
    },
  });
}
