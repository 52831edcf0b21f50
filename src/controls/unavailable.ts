import { Refusal } from '../http/errors.js';
import type { KernelContext, Lookups } from '../kernel/compiled-model.js';
import { narrowestLast, stages } from '../model/controls.js';
import type { Control, ControlChange, PathControls } from '../model/controls.js';
import type { Model } from '../model/model.js';
import type { Sourced } from '../model/origin.js';
import { matchesUrlPattern } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import { isLocalUrl } from '../model/routes.js';
import { belowContext, canonicalize, withoutQuery } from '../routing/canonical-path.js';
import type { XmlElement } from '../xml/element.js';
import type { ControlDefinition } from './definition.js';
import { isRemoval } from './elements.js';
import { describeDuration, duration } from './quantities.js';
import { hasAnyRole, roleList, writtenRoles } from './roles.js';

/** Closes a route or a path. One that `loosens` exempts it from those over it. */
interface Closure extends Control {
  /** Who still gets in: nobody if absent, and every user if empty. */
  readonly roles?: readonly string[];
  readonly retryAfterMs?: number;
  /** An exemption that only lets users log in, and so lifts no closure that is for everyone. */
  readonly isForLogin?: boolean;
}

export const unavailable: ControlDefinition<Closure> = {
  isGuard: true,
  statuses: [503],
  describe(closure) {
    const { retryAfterMs } = closure;
    const wait = retryAfterMs ? ` (retry after ${describeDuration(retryAfterMs)})` : '';
    return describeAudience(closure) + wait;
  },
  describeLoss: () => '<unavailable>',
  implies({ roles: fewer }, { roles: more }) {
    if (!fewer || !more) return !fewer;
    return more.length === 0 || (fewer.length > 0 && fewer.every((role) => more.includes(role)));
  },
  admits: ({ roles }, currentUser) => roles !== undefined && hasAnyRole(currentUser(), roles),
  combine: withoutExempted,

  elements: { unavailable: { attributes: ['retryAfter', 'exceptRole', 'remove'] } },
  read: (holder) => holder.all('unavailable').map(read),
  addedPaths: loginExemptions,
  check: warnIfLoginIsCovered,

  start: () => ({
    check(ctx, closure) {
      if (ctx.exchange.dispatcher === 'ERROR' || isViewOfAdmitted(ctx, closure)) return;
      const { roles, retryAfterMs } = closure;
      // With the session store down too, the answer is still this one.
      if (roles && !ctx.exchange.session?.unavailable && hasAnyRole(ctx.user, roles)) return;
      const refusal = new Refusal(503, 'This is unavailable at the moment. Try again later.');
      if (retryAfterMs) refusal.headers = { 'Retry-After': String(Math.ceil(retryAfterMs / 1000)) };
      throw refusal;
    },
  }),
};

function describeAudience({ loosens, roles }: Closure): string {
  if (loosens) return 'exempt from <unavailable>';
  return roles ? `unavailable except to ${roles.join(' or ') || 'users'}` : 'unavailable';
}

function read(element: XmlElement): ControlChange<Closure> {
  const base = { kind: unavailable, stage: stages.availability, origin: element.origin };
  if (isRemoval(element)) return { kind: unavailable, adds: [{ ...base, loosens: true }] };
  const retryAfterMs = element.attribute('retryAfter', duration)?.value;
  const names = element.attribute('exceptRole', roleList)?.value;
  return {
    kind: unavailable,
    adds: [{ ...base, retryAfterMs, roles: names && writtenRoles(names) }],
  };
}

function withoutExempted(controls: readonly Closure[]): Closure[] {
  let closures: Closure[] = [];
  for (const control of narrowestLast(controls)) {
    if (!control.loosens) closures.push(control);
    else closures = closures.filter(({ roles }) => control.isForLogin && !roles);
  }
  return closures;
}

/** A route that is exempt from a path's closure can still forward to its view below that path. */
function isViewOfAdmitted({ exchange }: KernelContext, { path: closed }: Closure): boolean {
  if (!closed || exchange.dispatcher !== 'FORWARD' || exchange.found?.kind !== 'view') return false;
  const asked = belowContext(canonicalize(exchange.clientUrl).path, exchange.compiled.contextPath);
  return matchesUrlPattern(closed, asked ?? '');
}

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
function loginExemptions(controls: readonly Closure[], model: Model): PathControls[] {
  if (!controls.some(({ roles, path }) => roles && path)) return [];
  return loginPathsOf(model).map(({ value, origin }) => {
    const pattern = { kind: 'exact', path: value } as const;
    const exemption: Closure = {
      kind: unavailable,
      stage: stages.availability,
      path: pattern,
      loosens: true,
      isForLogin: true,
      origin,
    };
    return { pattern, controls: [exemption], origin };
  });
}

function warnIfLoginIsCovered(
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
