import { isDeepStrictEqual } from 'node:util';
import { adoptBody } from '../binding/adopt.js';
import { hasBody } from '../binding/body.js';
import { noBody, type ParsedBody } from '../binding/parse-body.js';
import { bodyTooLarge, filesTooLarge, tooManyFiles } from '../binding/refusals.js';
import { callSiteOf } from '../decorators/call-site.js';
import { demandParentheses } from '../decorators/misuse.js';
import type { ClassOrMethodDecorator } from '../decorators/records.js';
import type { KernelContext } from '../kernel/compiled-model.js';
import { stages } from '../model/controls.js';
import type { Origin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { XmlElement } from '../xml/element.js';
import { integer, type ValueType } from '../xml/values.js';
import { controlDecorator } from './decorator.js';
import type { ControlDefinition } from './definition.js';
import { changeBy } from './elements.js';
import { describeSize, size } from './quantities.js';
import { smallestOf, warnOfOutdone, type Bound } from './smallest-wins.js';

const types = { body: size, upload: size, files: integer({ min: 0, max: 1_000_000 }) };
type Name = keyof typeof types;
const names = Object.keys(types) as Name[];
const refusals = { body: bodyTooLarge, upload: filesTooLarge, files: tooManyFiles };

interface LimitControl extends Bound {
  readonly of: Name;
}

/** Replaces the application's size limits for a route. */
export function Limits(limits: {
  /** The size of the body without its files, in bytes or as a string such as `'5MB'`. */
  readonly body?: number | string;
  /** The total size of the uploaded files, in bytes or as a string such as `'1GiB'`. */
  readonly upload?: number | string;
  /** The number of uploaded files. */
  readonly files?: number;
}): ClassOrMethodDecorator {
  demandParentheses('Limits', [limits]);
  return controlDecorator('Limits', callSiteOf(Limits), (given) => {
    const options = given.options(limits, names);
    if (isDeepStrictEqual(limits, {})) {
      given.reject('limits nothing. Give it body, upload or files.');
    }
    return limitsFrom((name, type) => given.optional(name, options[name], type), given.origin);
  });
}

function limitsFrom(
  valueOf: (name: Name, type: ValueType<number>) => number | undefined,
  origin: Origin,
): LimitControl[] {
  return names.flatMap((name) => {
    const most = valueOf(name, types[name]);
    if (most === undefined) return [];
    // Before policies, which may read the body.
    return { kind: limits, stage: stages.admission, of: name, most, origin };
  });
}

export const limits: ControlDefinition<LimitControl> = {
  isGuard: false,
  statuses: [413],
  describe: ({ of, most }) => `${of} limit ${of === 'files' ? most : describeSize(most)}`,
  combine: smallestOf,

  elements: { limits: { attributes: [...names, 'remove'] } },
  read: (holder, problems) =>
    holder.all('limits').map((one) => changeBy(one, limits, () => readLimits(one, problems))),
  check: warnOfOutdone,

  start: () => ({
    check(ctx, { of, most }) {
      const { exchange } = ctx;
      const settings = exchange.bodySettings;
      exchange.bodySettings = { ...settings, limits: { ...settings.limits, [of]: most } };
      if (amountAlreadyRead(ctx, of) > most) throw refusals[of](exchange.bodySettings.limits);
    },
  }),
};

/** Middleware, the search for an `action`, or a handler that forwards may have read the body. */
function amountAlreadyRead(ctx: KernelContext, of: Name): number {
  const { exchange, req } = ctx;
  const counts = hasBody(ctx) && exchange.dispatcher !== 'ERROR';
  if (!counts || !(exchange.body ?? req.readableEnded)) return 0;
  const body: ParsedBody = exchange.body ?? adoptBody(ctx) ?? noBody;
  if (of === 'body') return body.bytes?.length ?? lengthOf(ctx, body);
  const files = Object.values(body.uploads).flatMap((ofField) => ofField ?? []);
  return of === 'files' ? files.length : files.reduce((sum, { size }) => sum + size, 0);
}

/** Of a body whose bytes are gone. */
function lengthOf(ctx: KernelContext, { value }: ParsedBody): number {
  const isAsSent = !ctx.get('Content-Encoding') && !ctx.is('multipart');
  const stated = isAsSent && ctx.get('Content-Length');
  return stated ? Number(stated) : Buffer.byteLength(JSON.stringify(value) ?? '');
}

function readLimits(element: XmlElement, problems: Problems): LimitControl[] {
  if (!names.some((name) => element.attributes.has(name))) {
    const message = '<limits> limits nothing. Give it "body", "upload" or "files".';
    problems.add('missing-value', element.origin, message);
  }
  return limitsFrom((name, type) => element.attribute(name, type)?.value, element.origin);
}
