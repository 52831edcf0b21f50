import { scalars } from '../../binding/scalars.js';
import type { Input } from '../../model/inputs.js';
import type { ControlType } from '../scope.js';
import type { HtmlAttributes } from './html.js';
import { textOf } from './values.js';

const minute = 60_000;
const day = 24 * 60 * minute;

/** What a control can hold, as the HTML standard has it. A browser empties it of anything else. */
const holds: Partial<Record<ControlType, (text: string) => boolean>> = {
  number: (text) => /^-?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i.test(text),
  date: (text) => /^\d{4,6}-\d\d-\d\d$/.test(text) && isRealDay(text),
  time: (text) => /^([01]\d|2[0-3]):[0-5]\d$/.test(text),
};

function isRealDay(text: string): boolean {
  return text.length > 'yyyy-MM-dd'.length || scalars.date.convert(text) !== undefined;
}

/** The control that suits a field, where the view names none. */
export function typeOf(name: string, input: Input, hasOptions: boolean): ControlType {
  const { kind, format } = input;
  if (kind === 'file') return 'file';
  if (hasOptions) return 'select';
  if (kind === 'boolean' && !input.isList) return 'checkbox';
  if (kind === 'text' && /password/i.test(name)) return 'password';
  if (input.choices) return 'select';
  if (kind === 'number' || kind === 'date') return kind;
  return format === undefined || format === 'address' ? 'text' : format;
}

/** The control that keeps these values, where one of the given type would lose them. */
export function typeKeeping(texts: readonly string[], type: ControlType): ControlType {
  if (type === 'text' && texts.some((text) => /[\r\n]/.test(text))) return 'textarea';
  const fits = holds[type];
  return !fits || texts.every((text) => text === '' || fits(text)) ? type : 'text';
}

/** The attributes by which a browser checks a control that shows `text`. */
export function constraintsOf(input: Input, type: ControlType, text: string): HtmlAttributes {
  switch (type) {
    case 'number':
    case 'range':
      return numberConstraints(input, type, text);
    case 'date':
      return dateConstraints(input, type, day);
    case 'datetime-local':
    case 'time': {
      // Steps count from `min` or from the value, and are whole minutes by default.
      const step = /:\d\d:\d\d/.test(text) ? 'any' : undefined;
      return type === 'time' ? { step } : { ...dateConstraints(input, type, minute), step };
    }
    case 'text':
    case 'textarea':
    case 'password':
    case 'email':
    case 'url':
    case 'tel':
    case 'search':
      return {
        minlength: input.minLength || undefined,
        maxlength: input.maxLength,
        inputmode: input.format === 'address' ? 'url' : undefined,
      };
    default:
      return {};
  }
}

function numberConstraints(input: Input, type: ControlType, text: string): HtmlAttributes {
  const { min, max, isInteger } = input;
  if (!isInteger) return { min, max, step: type === 'number' ? 'any' : undefined };
  // Without `min`, steps count from the value: after 1.5, a browser would refuse 2.
  const isOffStep = min === undefined && !Number.isInteger(Number(text));
  return {
    min: min === undefined ? min : Math.ceil(min),
    max: max === undefined ? max : Math.floor(max),
    step: isOffStep ? 'any' : undefined,
  };
}

function dateConstraints(
  { kind, min, max }: Input,
  type: ControlType,
  step: number,
): HtmlAttributes {
  if (kind !== 'date') return {};
  const bound = (time: number | undefined, round: (steps: number) => number): string | undefined =>
    time === undefined ? time : textOf(new Date(round(time / step) * step), type, false);
  return { min: bound(min, Math.ceil), max: bound(max, Math.floor) };
}
