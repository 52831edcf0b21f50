export type ScalarKind = 'string' | 'number' | 'boolean' | 'date' | 'bigint';

interface Scalar {
  /** Ends the sentence "… must be". */
  readonly expected: string;
  /** From text or a JSON value. Gives nothing for what does not convert. */
  convert(value: unknown): unknown;
}

const integer = /^[+-]?\d{1,1000}$/;
export const decimal = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const isoDate =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?)(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

const truths = new Map<string, boolean>([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
]);

/** JSON can spell half a character, on which `encodeURI` and some validators throw. */
function toText(value: unknown): string | undefined {
  return typeof value === 'string' && value.isWellFormed() ? value : undefined;
}

function toNumber(value: unknown): number | undefined {
  if (typeof value !== 'string') return Number.isFinite(value) ? (value as number) : undefined;
  const text = value.trim();
  const number = decimal.test(text) ? Number(text) : NaN;
  const wouldBeRounded = !Number.isSafeInteger(number) && integer.test(text);
  return Number.isFinite(number) && !wouldBeRounded ? number : undefined;
}

function toBigInt(value: unknown): bigint | undefined {
  if (typeof value === 'string') return integer.test(value.trim()) ? BigInt(value) : undefined;
  return Number.isSafeInteger(value) ? BigInt(value as number) : undefined;
}

function toBoolean(value: unknown): boolean | undefined {
  if (typeof value === 'string') return truths.get(value.trim().toLowerCase());
  return typeof value === 'boolean' ? value : undefined;
}

/** ISO 8601, in UTC unless it names an offset, or the date of an HTTP header. */
function toDate(value: unknown): Date | undefined {
  if (typeof value !== 'string') return undefined;
  const text = value.trim();
  const [, day, time = '00:00', zone = 'Z'] = isoDate.exec(text) ?? [];
  if (day === undefined) {
    const date = new Date(text);
    return text.endsWith(' GMT') && date.toUTCString() === text ? date : undefined;
  }
  const date = new Date(`${day}T${time}${zone.length === 3 ? `${zone}:00` : zone}`);
  // `Date` would move the 30th of February into March.
  const dayOfMonth = Number(day.slice(-2));
  const isRealDay = dayOfMonth <= 28 || new Date(day).getUTCDate() === dayOfMonth;
  return isRealDay && !Number.isNaN(date.getTime()) ? date : undefined;
}

export const scalars: Readonly<Record<ScalarKind, Scalar>> = {
  string: { expected: 'text', convert: toText },
  number: { expected: 'a number', convert: toNumber },
  boolean: { expected: 'true or false', convert: toBoolean },
  date: { expected: 'a date such as 2030-12-31 or 2030-12-31T23:59:00Z', convert: toDate },
  bigint: { expected: 'a whole number', convert: toBigInt },
};

/** Takes only these values. A number may be spelled in any way that a `number` takes. */
export function oneOf(choices: readonly (string | number)[]): Scalar {
  const known = new Set<unknown>(choices);
  return {
    expected: `one of ${choices.map((choice) => JSON.stringify(choice)).join(', ')}`,
    convert(text) {
      if (typeof text !== 'string') return undefined;
      if (known.has(text)) return text;
      return [text.trim(), toNumber(text)].find((reading) => known.has(reading));
    },
  };
}

const kinds = new Map<unknown, ScalarKind>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [Date, 'date'],
  [BigInt, 'bigint'],
]);

export function scalarKindOf(type: unknown): ScalarKind | undefined {
  return kinds.get(type);
}

export function isScalar(value: unknown): value is string | number | boolean {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

export function isBlank(value: unknown): boolean {
  return typeof value === 'string' && value.trim() === '';
}
