import { callSiteOf } from '../decorators/call-site.js';
import { demandParentheses } from '../decorators/misuse.js';
import { recorder } from '../decorators/records.js';

/**
 * Marks a class whose `check()` tells whether the application is ready, as `/health/ready` reports.
 * The check fails if it throws, gives `false`, or takes over two seconds.
 */
export function HealthCheck(): ClassDecorator;
export function HealthCheck(...given: unknown[]): ClassDecorator {
  demandParentheses('HealthCheck', given);
  return recorder(callSiteOf(HealthCheck), (decorations, origin) => {
    decorations.healthCheck = origin;
  });
}
