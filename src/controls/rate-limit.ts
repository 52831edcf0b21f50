import { callSiteOf } from '../decorators/call-site.js';
import { demandParentheses } from '../decorators/misuse.js';
import type { ClassOrMethodDecorator } from '../decorators/records.js';
import { stages, type ControlChange, type Stage } from '../model/controls.js';
import { placeOf, type Origin } from '../model/origin.js';
import { covers } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import type { XmlElement } from '../xml/element.js';
import { integer, text, type ValueType } from '../xml/values.js';
import { controlDecorator } from './decorator.js';
import type { ControlDefinition } from './definition.js';
import { changeBy } from './elements.js';
import { describeDuration, duration } from './quantities.js';
import type { Limit, Rate } from './rate-limit/limit.js';

/** Responds with 429 once a client has sent more than `to` requests within the time `per`. */
export function RateLimit(options: {
  /** The number of requests that are allowed in each time window. */
  readonly to: number;
  /** The length of the time window, such as `'30s'`, `'1m'` or `'1h'`. */
  readonly per: string;
  /** Keeps one count for each IP address (the default), each user, or each value of a field. */
  readonly by?: 'ip' | 'user' | `field:${string}`;
  /** Limits with the same name share one count. */
  readonly name?: string;
}): ClassOrMethodDecorator {
  demandParentheses('RateLimit', [options]);
  return controlDecorator('RateLimit', callSiteOf(RateLimit), (given) => {
    const stated = given.options(options, attributes);
    const to = given.required('to', stated.to, count);
    const perMs = given.required('per', stated.per, duration);
    const by = given.optional('by', stated.by, client) ?? 'ip';
    const name = given.optional('name', stated.name, text);
    return to && perMs ? [limitOf({ to, perMs, by, name }, false, given.origin)] : [];
  });
}

const attributes = ['to', 'per', 'by', 'name'];
const count = integer({ min: 1, max: 1_000_000_000 });
const client: ValueType<string> = {
  parse: (value) => (/^(ip|user|field:[^\s,]+)$/.test(value) ? value : undefined),
  cure: 'Write ip, user, or field: and the name of a field, as in field:email.',
};

function limitOf(rate: Rate, isOfPath: boolean, origin: Origin): Limit {
  const field = /^field:(.*)/.exec(rate.by)?.[1];
  return { kind: rateLimit, stage: stageOf(rate.by, field, isOfPath), ...rate, field, origin };
}

/** As soon as the limit and the client are known. */
function stageOf(by: string, field: string | undefined, isOfPath: boolean): Stage {
  if (field) return stages.body;
  return isOfPath && by === 'ip' ? stages.arrival : stages.admission;
}

export const rateLimit: ControlDefinition<Limit> = {
  isGuard: false,
  statuses: [429],
  describe({ to, perMs, by, name }) {
    const shared = name === undefined ? '' : ` (${name})`;
    return `rate limit ${to} per ${describeDuration(perMs)} by ${by}${shared}`;
  },
  implies(one, other) {
    const mostInWindow = one.to * Math.ceil(other.perMs / one.perMs);
    return one.by === other.by && mostInWindow <= other.to && countsAllOf(one, other);
  },

  elements: { rateLimit: { attributes: [...attributes, 'remove'] } },
  read: (holder) => holder.all('rateLimit').map((element) => read(element, holder)),
  check: (limits, _lookups, problems) => checkNamesAgree(limits, problems),

  async start(limits, runtime) {
    if (limits.length === 0) return {};
    const { limitingStep } = await import('./rate-limit/step.js');
    return limitingStep(limits, runtime);
  },
};

/** A count that was shared and no longer is lets more requests through. */
function countsAllOf(one: Limit, other: Limit): boolean {
  if (other.name !== undefined) return one.name === other.name;
  if (!other.path) return true;
  return one.path !== undefined && covers(one.path, other.path);
}

function read(element: XmlElement, holder: XmlElement): ControlChange<Limit> {
  const by = element.attribute('by', client)?.value ?? 'ip';
  const name = element.attribute('name', text)?.value;
  function readLimit(): Limit[] {
    const to = element.requiredAttribute('to', count)?.value;
    const perMs = element.requiredAttribute('per', duration)?.value;
    if (!to || !perMs) return [];
    return [limitOf({ to, perMs, by, name }, holder.name === 'path', element.origin)];
  }
  const isNamesake = (one: Limit): boolean => (name ? one.name === name : one.by === by);
  return changeBy(element, rateLimit, readLimit, isNamesake);
}

function checkNamesAgree(limits: readonly Limit[], problems: Problems): void {
  const firsts = new Map<string, Limit>();
  for (const limit of limits) {
    if (limit.name === undefined) continue;
    const first = firsts.get(limit.name) ?? limit;
    firsts.set(limit.name, first);
    const [own, other] = [limit, first].map(rateLimit.describe);
    if (own === other) continue;
    const message = `Limits with one name share a count, so they must agree. This is the ${own}, and ${placeOf(first.origin)} has the ${other}. Change both, or rename one.`;
    problems.add('bad-value', limit.origin, message);
  }
}
