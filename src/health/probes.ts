import type { Component, Model } from '../model/model.js';
import { describePattern } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import type { Settings } from '../model/settings.js';
import { isPlainPath } from '../routing/canonical-path.js';
import type { Resolver } from '../routing/resolver.js';

export type Probe = 'live' | 'ready';

/** HAProxy asks with OPTIONS unless it is told otherwise. */
export const probeMethods: readonly string[] = ['GET', 'HEAD', 'OPTIONS'];

/** The probes by their paths below the context path. There are none without `health`. */
export function probesOf({ health }: Settings): Map<string, Probe> {
  if (!health?.value) return new Map();
  const base = health.value.replace(/\/$/, '');
  return new Map([
    [`${base}/live`, 'live'],
    [`${base}/ready`, 'ready'],
  ]);
}

export function isHealthCheck({ kind }: Component): boolean {
  return kind === 'health check';
}

export function checkHealth(model: Model, resolver: Resolver, problems: Problems): void {
  const { health } = model.settings;
  if (!health) {
    for (const { name, origin } of model.components.filter(isHealthCheck)) {
      const message = `Nothing runs the health check ${name}. Give bootstrap() the option health: '/health', or write <foyer health="/health">.`;
      problems.add('no-effect', origin, message);
    }
    return;
  }
  if (!isPlainPath(health.value.replace(/\/$/, ''))) {
    const message = `"${health.value}" is not a path for health checks. Write one such as "/health", or "" for none.`;
    return problems.add('bad-path', health.origin, message);
  }
  for (const path of probesOf(model.settings).keys()) {
    const hidden = ownerOf(path, resolver);
    if (hidden === undefined) continue;
    const message = `The health probe answers ${path}, so ${hidden} never will. Move one of them.`;
    problems.add('no-effect', health.origin, message);
  }
}

/** What has exactly this path. A route with a parameter there still serves its other paths. */
function ownerOf(path: string, resolver: Resolver): string | undefined {
  const route = [...resolver.candidates(path)].find(({ patterns }) =>
    patterns.some(({ value }) => describePattern(value) === path),
  );
  if (route) return `the route ${route.id}`;
  const found = resolver.resolve({ method: 'GET', path });
  if (found.kind === 'view') return `the view ${found.view}`;
  return found.kind === 'file' ? `the file public${path}` : undefined;
}
