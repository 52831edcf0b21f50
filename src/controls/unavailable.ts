import { Refusal } from '../http/errors.js';
import type { KernelContext } from '../kernel/compiled-model.js';
import { stages, type ControlChange } from '../model/controls.js';
import { matchesUrlPattern } from '../model/patterns.js';
import { belowContext, canonicalize } from '../routing/canonical-path.js';
import type { XmlElement } from '../xml/element.js';
import type { ControlDefinition } from './definition.js';
import { isRemoval } from './elements.js';
import { describeDuration, duration } from './quantities.js';
import { hasAnyRole, roleList, writtenRoles } from './roles.js';
import { withoutExempted, type Closure } from './unavailable/closure.js';
import { loginExemptions, warnIfLoginIsCovered } from './unavailable/login.js';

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

/** A route that is exempt from a path's closure can still forward to its view below that path. */
function isViewOfAdmitted({ exchange }: KernelContext, { path: closed }: Closure): boolean {
  if (!closed || exchange.dispatcher !== 'FORWARD' || exchange.found?.kind !== 'view') return false;
  const asked = belowContext(canonicalize(exchange.clientUrl).path, exchange.compiled.contextPath);
  return matchesUrlPattern(closed, asked ?? '');
}
