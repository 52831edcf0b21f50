import type { Layer } from '../layer.js';
import type { Origin } from '../origin.js';
import type { RoutePattern } from '../patterns.js';
import { newRoute, type BuiltIn, type Route } from '../routes.js';
import { eventsPathOf, type Settings } from '../settings.js';

/** The routes that Foyer answers itself for FORM login and for page events. */
export function builtInRoutes(settings: Settings, layers: readonly Layer[]): Route[] {
  const routes: Route[] = [];
  if (settings.login?.value.method === 'FORM') {
    const pattern = { kind: 'segment', name: 'j_security_check' } as const;
    routes.push(routeTo('form-login', 'POST', pattern, settings.login.origin));
  }

  const firstPageRule = layers.flatMap(({ pageRules }) => pageRules)[0];
  if (firstPageRule) {
    const path = eventsPathOf(settings);
    const { origin } = settings.eventsPath ?? firstPageRule;
    const events = routeTo('page-events', 'POST', { kind: 'exact', path }, origin);
    routes.push(
      { ...events, uploads: settings.eventUploads?.value },
      routeTo('page-client', 'GET', { kind: 'exact', path: `${path}/client.js` }, origin),
    );
  }
  return routes;
}

function routeTo(builtIn: BuiltIn, method: string, pattern: RoutePattern, origin: Origin): Route {
  const patterns = [{ value: pattern, origin }];
  const methods = { value: [method], origin };
  return newRoute({ id: builtIn, source: 'built-in', builtIn, patterns, methods, origin });
}
