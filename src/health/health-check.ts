import { callSiteOf } from '../decorators/call-site.js';
import { recorder } from '../decorators/records.js';

/**
 * Marks a class whose `check()` tells whether the application is ready, as `/health/ready` reports.
 * The check fails if it throws, gives `false`, or takes over two seconds.
 */
export function HealthCheck(): ClassDecorator {
  return recorder(callSiteOf(HealthCheck), (decorations, origin) => {
    decorations.healthCheck = origin;
  });
}
