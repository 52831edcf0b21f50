import { callSiteOf } from '../decorators/call-site.js';
import { demandParentheses } from '../decorators/misuse.js';
import { recorder } from '../decorators/records.js';

/**
 * Marks a class whose `check()` method decides whether `/health/ready` reports the application as
 * ready. The check fails if it throws, returns `false`, or takes more than two seconds.
 */
export function HealthCheck(): ClassDecorator;
export function HealthCheck(...given: unknown[]): ClassDecorator {
  demandParentheses('HealthCheck', given);
  return recorder(callSiteOf(HealthCheck), (decorations, origin) => {
    decorations.healthCheck = origin;
  });
}
