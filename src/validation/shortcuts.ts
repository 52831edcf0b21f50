import type { ValidatorConstraintInterface } from 'class-validator';

/** True only for a value that surely passes a rule. Any other value is put to the rule itself. */
export type Shortcut = (value: unknown) => boolean;

interface KnownRule {
  /** Part of class-validator's message. A rule of the user's may have the same name. */
  readonly says: string;
  shortcutFor(first: never, second: never): Shortcut | undefined;
}

/** At this length no limit on a part of an address can be passed. */
const longestPlainAddress = 64;
const plainAddress = /^[\w+-]+(?:\.[\w+-]+)*@(?:[a-z\d]+(?:-[a-z\d]+)*\.)+[a-z]{2,}$/i;

function isPlainAddress(value: unknown): boolean {
  return (
    typeof value === 'string' && value.length <= longestPlainAddress && plainAddress.test(value)
  );
}

/** A line break, a surrogate pair and a variation selector make up to three units count as one. */
const joinsUnits = /[\r\ud800-\udfff]|\ufe0e|\ufe0f/;

function hasLength(least = 0, most = Infinity): Shortcut {
  return (value) => {
    if (typeof value !== 'string' || !(value.length <= most)) return false;
    return value.length >= 3 * least || (value.length >= least && !joinsUnits.test(value));
  };
}

function isWithin(least: unknown, most: unknown): Shortcut | undefined {
  if (typeof least !== 'number' || typeof most !== 'number') return undefined;
  return (value) => typeof value === 'number' && value >= least && value <= most;
}

function hasSize(least: number, most: number): Shortcut {
  return (value) => Array.isArray(value) && value.length >= least && value.length <= most;
}

function isAmong(choices: unknown): Shortcut | undefined {
  // The application may still change the list.
  return Array.isArray(choices) ? (value) => choices.indexOf(value) >= 0 : undefined;
}

function known(says: string, shortcutFor: KnownRule['shortcutFor']): KnownRule {
  return { says, shortcutFor };
}

const isPresent: Shortcut = (value) => value !== undefined && value !== null;

const knownRules = new Map<string, KnownRule>(
  Object.entries({
    isDefined: known('not be null or undefined', () => isPresent),
    isNotEmpty: known('should not be empty', () => (value) => isPresent(value) && value !== ''),
    isIn: known('one of the following values', isAmong),
    isEnum: known('one of the following values', (_entity, values) => isAmong(values)),
    isBoolean: known('must be a boolean value', () => (value) => typeof value === 'boolean'),
    isString: known('must be a string', () => (value) => typeof value === 'string'),
    isLength: known('or equal to $constraint', hasLength),
    minLength: known('longer than or equal to', (least) => hasLength(least)),
    maxLength: known('shorter than or equal to', (most) => hasLength(0, most)),
    isEmail: known('must be an email', (options) => (options ? undefined : isPlainAddress)),
    isInt: known('must be an integer number', () => Number.isInteger),
    isNumber: known('a number conforming to', (options?: { maxDecimalPlaces?: number }) =>
      options?.maxDecimalPlaces === undefined ? Number.isFinite : Number.isInteger,
    ),
    isPositive: known('must be a positive number', () => isWithin(Number.MIN_VALUE, Infinity)),
    min: known('must not be less than $constraint1', (least) => isWithin(least, Infinity)),
    max: known('must not be greater than $constraint1', (most) => isWithin(-Infinity, most)),
    isArray: known('must be an array', () => Array.isArray),
    arrayNotEmpty: known('should not be empty', () => hasSize(1, Infinity)),
    arrayMinSize: known('must contain at least', (least) => hasSize(least, Infinity)),
    arrayMaxSize: known('must contain no more than', (most) => hasSize(0, most)),
  }),
);

/** The commonest rules of class-validator need not be asked about the commonest values. */
export function shortcutFor(
  name: string,
  constraints: readonly unknown[] = [],
  each: boolean,
  validator: ValidatorConstraintInterface,
): Shortcut | undefined {
  const rule = knownRules.get(name);
  if (!rule || !defaultMessageOf(validator, constraints).includes(rule.says)) return undefined;
  const passes = rule.shortcutFor(constraints[0] as never, constraints[1] as never);
  if (!passes || !each) return passes;
  return (value) => Array.isArray(value) && value.every((element) => passes(element));
}

function defaultMessageOf(
  validator: ValidatorConstraintInterface,
  constraints: readonly unknown[],
): string {
  const blank = {
    value: '',
    constraints: [...constraints],
    targetName: '',
    object: {},
    property: '',
  };
  try {
    const message = String(validator.defaultMessage?.(blank));
    return message.includes('$property ') ? message : '';
  } catch {
    return '';
  }
}
