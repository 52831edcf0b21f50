import type { ParameterRule } from '../../model/handlers.js';
import type { Input } from '../../model/inputs.js';
import type { Rule } from '../form.js';
import { allowedBy } from '../infer.js';

/** What one rule demands of a value that is not blank. */
export type InputBounds = Pick<
  Input,
  'format' | 'minLength' | 'maxLength' | 'min' | 'max' | 'isInteger' | 'choices'
> & {
  readonly isNumeric?: boolean;
  /** Bounds that the value may not reach. */
  readonly above?: number;
  readonly below?: number;
};

type Choices = NonNullable<Input['choices']>;

const looserEmailOptions = ['allow_display_name', 'require_display_name', 'allow_underscores'];

function numberOf(bound: unknown): number | undefined {
  // A bound such as "today" is a function.
  const value: unknown = typeof bound === 'function' ? bound() : bound;
  const number = value === undefined || value === null ? NaN : Number(value);
  return Number.isFinite(number) ? number : undefined;
}

function hasOption(options: unknown, name: string): boolean {
  return Boolean(Reflect.get(Object(options), name));
}

export function choicesOf(values: unknown, names: object = {}): Choices | undefined {
  if (!Array.isArray(values)) return undefined;
  const nameOf = (value: number): string | undefined =>
    Object.entries(names).find(([, member]) => member === value)?.[0];
  return values
    .filter((value) => value !== undefined && value !== null && value !== '')
    .map((value: unknown) => {
      const label = typeof value === 'number' ? nameOf(value) : undefined;
      return { value: String(value), label: label ?? String(value) };
    });
}

export function limitsOfRule({ name, constraints }: Rule): InputBounds {
  const [first, second] = constraints ?? [];
  switch (name) {
    case 'isLength':
      return { minLength: numberOf(first), maxLength: numberOf(second) };
    case 'minLength':
      return { minLength: numberOf(first) };
    case 'maxLength':
      return { maxLength: numberOf(first) };
    case 'min':
    case 'minDate':
      return { min: numberOf(first) };
    case 'max':
    case 'maxDate':
      return { max: numberOf(first) };
    case 'isPositive':
      return { above: 0 };
    case 'isNegative':
      return { below: 0 };
    case 'isInt':
      return { isInteger: true };
    case 'isIn':
      return { choices: choicesOf(first) };
    case 'isEnum':
      return {
        choices: choicesOf(allowedBy(constraints), Array.isArray(first) ? {} : Object(first)),
      };
    case 'isEmail':
      return looserEmailOptions.some((option) => hasOption(first, option))
        ? {}
        : { format: 'email' };
    case 'isUrl':
      return { format: hasOption(first, 'require_protocol') ? 'url' : 'address' };
    case 'isPhoneNumber':
    case 'isMobilePhone':
      return { format: 'tel' };
    case 'isDateString':
    case 'isIso8601':
      return { format: 'date' };
    default:
      return {};
  }
}

const formatsOfPatterns = new Map<string, Input['format']>([
  ['yyyy-MM-dd', 'date'],
  ['HH:mm', 'time'],
]);
const choiceOfWords = /^[\p{L}\p{N} _-]+(\|[\p{L}\p{N} _-]+)+$/u;

function integerOfBits(bits: number): InputBounds {
  return { isNumeric: true, isInteger: true, min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 };
}

export function limitsOfNamedRule({ type, arguments: argument = '' }: ParameterRule): InputBounds {
  const [first, second] = argument.split(',').map(numberOf);
  switch (type) {
    case 'isGreaterOrEqualToMinLength':
      return { minLength: first };
    case 'isLessOrEqualToMaxLength':
      return { maxLength: first };
    case 'isInRange':
      return { isNumeric: true, min: first, max: second };
    case 'isGreaterOrEqualToMin':
      return { isNumeric: true, min: first };
    case 'isLessOrEqualToMax':
      return { isNumeric: true, max: first };
    case 'isByte':
      return integerOfBits(8);
    case 'isShort':
      return integerOfBits(16);
    case 'isInt':
    case 'isLong':
      return { isNumeric: true, isInteger: true };
    case 'isFloat':
    case 'isDouble':
      return { isNumeric: true };
    case 'isEmail':
      return { format: 'email' };
    case 'isUrl':
      return { format: 'url' };
    case 'isDate':
      return { format: formatsOfPatterns.get(argument) };
    case 'isYesNo':
      return { choices: choicesOf(['yes', 'no']) };
    case 'isTrueFalse':
      return { choices: choicesOf(['true', 'false']) };
    case 'matchesRegExp':
      return choiceOfWords.test(argument) ? { choices: choicesOf(argument.split('|')) } : {};
    default:
      return {};
  }
}

/** What all of these demand together. */
export function strictestOf(all: readonly InputBounds[]): InputBounds {
  const isInteger = all.some((limits) => limits.isInteger);
  const gap = isInteger ? 1 : 0;
  const pick = (
    choose: (...bounds: number[]) => number,
    boundsOf: (limits: InputBounds) => (number | undefined)[],
  ): number | undefined => {
    const bounds = all.flatMap(boundsOf).filter((bound) => bound !== undefined);
    return bounds.length > 0 ? choose(...bounds) : undefined;
  };
  const [choices, ...otherChoices] = all.flatMap((limits) =>
    limits.choices ? [limits.choices] : [],
  );
  const isInAll = ({ value }: Choices[number]): boolean =>
    otherChoices.every((others) => others.some((other) => other.value === value));
  const formats = all.flatMap(({ format }) => format ?? []);
  return {
    isInteger,
    isNumeric: all.some((limits) => limits.isNumeric),
    format: formats.find((format) => format !== 'address') ?? formats[0],
    minLength: pick(Math.max, ({ minLength }) => [minLength]),
    maxLength: pick(Math.min, ({ maxLength }) => [maxLength]),
    min: pick(Math.max, ({ min, above }) => [min, above === undefined ? above : above + gap]),
    max: pick(Math.min, ({ max, below }) => [max, below === undefined ? below : below - gap]),
    choices: choices?.filter(isInAll),
  };
}
