// Keeps the way to log in open while only some roles get in.
import type { Lookups } from '../../kernel/compiled-model.js';
import type { PathControls } from '../../model/controls.js';
import type { Model } from '../../model/model.js';
import type { Sourced } from '../../model/origin.js';
import { matchesUrlPattern } from '../../model/patterns.js';
import type { Problems } from '../../model/problems.js';
import { isLocalUrl } from '../../model/routes.js';
import { withoutQuery } from '../../routing/canonical-path.js';
import { withoutExempted, type Closure } from './closure.js';

function loginPathsOf({ urls, settings: { login } }: Model): Sourced<string>[] {
  const named = urls.get('login');
  const all = named ? [{ value: named.url, origin: named.origin }] : [];
  if (login?.value.method === 'FORM') {
    all.push({ value: login.value.loginPage, origin: login.origin });
    all.push({ value: '/j_security_check', origin: login.origin });
  }
  return all
    .filter(({ value }) => isLocalUrl(value) && !value.includes('action='))
    .map(({ value, origin }) => ({ value: withoutQuery(value).replace(/^\/?/, '/'), origin }));
}

/** Whoever has the excepted role must be able to log in to show it. */
export function loginExemptions(controls: readonly Closure[], model: Model): PathControls[] {
  const closure = controls.find(({ roles, path }) => roles && path);
  if (!closure) return [];
  return loginPathsOf(model).map(({ value, origin }) => {
    const pattern = { kind: 'exact', path: value } as const;
    const exemption: Closure = {
      kind: closure.kind,
      stage: closure.stage,
      path: pattern,
      loosens: true,
      isForLogin: true,
      origin,
    };
    return { pattern, controls: [exemption], origin };
  });
}

export function warnIfLoginIsCovered(
  controls: readonly Closure[],
  { model, resolver }: Lookups,
  problems: Problems,
): void {
  const path = loginPathsOf(model)[0]?.value;
  if (path === undefined) return;
  const { route } = resolver.resolve({ method: 'GET', path });
  const over = controls.filter((one) =>
    one.path ? matchesUrlPattern(one.path, path) && !one.isForLogin : route?.controls.includes(one),
  );
  for (const closure of withoutExempted(over).filter(({ roles }) => roles)) {
    const effect = closure.path
      ? 'That path stays open, but any other that logging in needs is closed.'
      : 'So even users with a role in exceptRole cannot log in.';
    const message = `<unavailable> covers the login URL ${path}. ${effect} Exempt the routes for logging in with <unavailable remove="true"/>, under <request ref> or a narrower <path>.`;
    problems.add('login-unavailable', closure.origin, message);
  }
}
