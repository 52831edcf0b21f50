import { isHealthCheck, probeMethods, probesOf } from '../../health/probes.js';
import type { Model } from '../../model/model.js';
import { optionOrigin, type Sourced } from '../../model/origin.js';
import type { Lookup } from '../../routing/resolution.js';

/** What a health probe answers to a request, or nothing if the request is not for one. */
export function probeAnswer(model: Model, { method, path }: Lookup): Sourced<string>[] | undefined {
  const origin = model.settings.health?.origin;
  const probe = probesOf(model.settings).get(path);
  if (!origin || !probe) return undefined;
  if (!probeMethods.includes(method)) {
    return [{ value: `405: the health probe allows ${probeMethods.join(', ')}`, origin }];
  }
  if (probe === 'live') return [{ value: 'The liveness probe: 200', origin }];
  const checks = model.components.filter(isHealthCheck);
  return [
    { value: 'The readiness probe: 200, or 503 if a check fails', origin },
    { value: 'checks the session store', origin: optionOrigin('sessions') },
    ...checks.map((check) => ({ value: `calls ${check.name}.check`, origin: check.origin })),
  ];
}
