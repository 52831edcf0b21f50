import { callSiteOf } from '../decorators/call-site.js';
import { demandParentheses } from '../decorators/misuse.js';
import type { ClassOrMethodDecorator } from '../decorators/records.js';
import type { KernelContext } from '../kernel/compiled-model.js';
import { narrowestLast, stages, type Control, type ControlChange } from '../model/controls.js';
import type { Problems } from '../model/problems.js';
import type { XmlElement } from '../xml/element.js';
import type { ValueType } from '../xml/values.js';
import { controlDecorator } from './decorator.js';
import type { ControlDefinition } from './definition.js';
import { changeBy } from './elements.js';

interface HeaderControl extends Control {
  readonly name: string;
  readonly value: string;
}

/** Sets a response header. The handler can still replace it. */
export function SetHeader(name: string, value: string): ClassOrMethodDecorator {
  demandParentheses('SetHeader', [name]);
  return controlDecorator('SetHeader', callSiteOf(SetHeader), (given): HeaderControl[] => {
    const checkedName = given.required('a name', name, headerName);
    const checkedValue = given.required('a value', value, headerValue);
    if (checkedName === undefined || checkedValue === undefined) return [];
    const { origin } = given;
    return [{ kind: header, stage: stages.preparation, name, value: checkedValue, origin }];
  });
}

const belongsToOneAnswer = /^(content-length|transfer-encoding|connection|set-cookie)$/i;
const describesContent = /^content-(type|encoding|disposition)$/i;

const headerName: ValueType<string> = {
  parse: (text) =>
    /^[\w!#$%&'*+.^`|~-]+$/.test(text) && !belongsToOneAnswer.test(text) ? text : undefined,
  cure: 'Write a name such as Cache-Control, with no space or colon. Content-Length, Transfer-Encoding, Connection and Set-Cookie cannot be set this way.',
};

const headerValue: ValueType<string> = {
  parse: (text) => (/^[\t -~]*$/.test(text) ? text : undefined),
  cure: 'Write it in ASCII, with no line break.',
};

export const header: ControlDefinition<HeaderControl> = {
  isGuard: false,
  statuses: [],
  describe: ({ name, value }) => `header ${name}: ${value}`,
  describeBriefly: ({ name }) => `header ${name}`,
  combine(controls) {
    // A path's header stays beside the route's, since error pages have it.
    const keyOf = ({ name, stage }: HeaderControl): string => `${stage} ${name.toLowerCase()}`;
    return [...new Map(narrowestLast(controls).map((one) => [keyOf(one), one])).values()];
  },

  elements: { header: { attributes: ['name', 'value', 'remove'] } },
  read: (holder) => holder.all('header').flatMap((element) => readHeader(element, holder)),
  check: (controls, _lookups, problems) => warnOfRepeats(controls, problems),

  start: () => ({
    check(ctx, control) {
      // What the first handler or its route set outlasts the paths to which it forwards.
      const yields = control.path && ctx.exchange.dispatcher !== 'REQUEST';
      if (!yields || !ctx.res.hasHeader(control.name)) setHeader(ctx, control);
    },
    onError(ctx, control, failure) {
      const { name, value, path } = control;
      if (describesContent.test(name)) return;
      if (failure.errors) {
        // A form that is shown again with its errors is still the route's own page.
        if (!ctx.res.hasHeader(name)) setHeader(ctx, control);
      } else if (path) {
        setHeader(ctx, control);
      } else if (ctx.res.getHeader(name) === value) {
        ctx.remove(name);
      }
    },
  }),
};

function setHeader(ctx: KernelContext, { name, value }: HeaderControl): void {
  if (name.toLowerCase() === 'vary') ctx.vary(value);
  else ctx.set(name, value);
}

/** HTTP lets a header repeat, so two in one place look as if both were sent. */
function warnOfRepeats(controls: readonly HeaderControl[], problems: Problems): void {
  const earlierValues = new Map<string, string>();
  for (const { owner, origin, name, value } of controls) {
    const key = `${owner} ${origin.member ?? origin.file} ${name.toLowerCase()}`;
    const earlier = earlierValues.get(key) ?? value;
    earlierValues.set(key, value);
    if (earlier === value) continue;
    const message = `The header ${name} is set twice here, and "${earlier}" is not sent. To send both, join them in one value.`;
    problems.add('no-effect', origin, message);
  }
}

function readHeader(element: XmlElement, holder: XmlElement): ControlChange<HeaderControl>[] {
  const name = element.requiredAttribute('name', headerName)?.value;
  if (name === undefined) return [];
  const stage = holder.name === 'path' ? stages.receipt : stages.preparation;
  const read = (): HeaderControl[] => {
    const value = element.requiredAttribute('value', headerValue)?.value;
    if (value === undefined) return [];
    // A value that is laid out on several lines arrives with their indentation.
    return [
      { kind: header, stage, name, value: value.replace(/\s+/g, ' '), origin: element.origin },
    ];
  };
  return [changeBy(element, header, read, (one) => one.name.toLowerCase() === name.toLowerCase())];
}
