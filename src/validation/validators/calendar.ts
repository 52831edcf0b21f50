/** What a text says of a date and time, by the pattern letter that stands for each field. */
export type DateFields = Partial<Record<string, number>>;

interface Day extends DateFields {
  readonly M: number;
  readonly d: number;
  /** Of the year. */
  readonly D: number;
  /** Of the week, from 0 for Sunday. */
  readonly E: number;
}

const lastYear = 292_278_993;
const reformYear = 1582;
const monthLengths = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const dayOf1970 = 2_440_588;

/**
 * The first moment on which all the fields agree, in milliseconds since 1970 and as if in UTC.
 * As in Java, the default year is 1970.
 */
export function momentOf(fields: DateFields): number | undefined {
  const day = isRealTime(fields) ? firstDayOf(fields) : undefined;
  if (day === undefined) return undefined;
  const { K = 0, a = 0, H = K + 12 * a, m = 0, s = 0, S = 0 } = fields;
  return ((((day - dayOf1970) * 24 + H) * 60 + m) * 60 + s) * 1000 + S;
}

function isRealTime({ H, K, a }: DateFields): boolean {
  if (H === undefined) return true;
  return (K === undefined || K === H % 12) && (a === undefined || a === Math.floor(H / 12));
}

function firstDayOf(fields: DateFields): number | undefined {
  const ofEra = fields.y ?? fields.Y ?? 1970;
  if (ofEra > lastYear) return undefined;
  const year = fields.G === 0 ? 1 - ofEra : ofEra;
  const isInYear = fields.D !== undefined || fields.w !== undefined;
  const month = fields.M ?? (isInYear ? undefined : 1);
  // The first week may begin in the December before.
  const firstYear = fields.w !== undefined && fields.y === undefined ? year - 1 : year;
  for (let candidate = firstYear; candidate <= year; candidate++) {
    for (const day of daysOf(candidate, month, fields.d)) {
      if (agrees(fields, { ...day, ...weeksOf(candidate, day) })) {
        return dayNumber(candidate, day.M, day.d);
      }
    }
  }
  return undefined;
}

function agrees(fields: DateFields, day: DateFields): boolean {
  return Object.keys(day).every((letter) => (fields[letter] ?? day[letter]) === day[letter]);
}

/** Weeks begin on Sunday, and the first is the one with the first day in it. */
function weeksOf(year: number, { M, d, D, E }: Day): DateFields {
  const endsNextYear = M === 12 && d + 6 - E > 31;
  return {
    F: Math.ceil(d / 7),
    W: Math.ceil((d + 6 - E) / 7),
    w: endsNextYear ? 1 : Math.ceil((D + 6 - E) / 7),
    Y: endsNextYear ? year + 1 : year,
  };
}

function* daysOf(year: number, month?: number, dayOfMonth?: number): Generator<Day> {
  const newYear = dayNumber(year, 1, 1);
  for (let M = month ?? 1; M <= (month ?? 12); M++) {
    const length = M === 2 && isLeap(year) ? 29 : (monthLengths[M - 1] ?? 0);
    for (let d = dayOfMonth ?? 1; d <= Math.min(dayOfMonth ?? length, length); d++) {
      const wasSkipped = year === reformYear && M === 10 && d > 4 && d < 15;
      if (wasSkipped) continue;
      const number = dayNumber(year, M, d);
      yield { M, d, D: number - newYear + 1, E: (((number + 1) % 7) + 7) % 7 };
    }
  }
}

function isLeap(year: number): boolean {
  return year % 4 === 0 && (year < reformYear || year % 100 !== 0 || year % 400 === 0);
}

/** The Julian day number, by the Julian calendar until October 1582 as in Java. */
function dayNumber(year: number, month: number, day: number): number {
  const years = year + 4800 - (month < 3 ? 1 : 0);
  const daysSinceMarch = Math.floor((153 * ((month + 9) % 12) + 2) / 5);
  const julian = day + daysSinceMarch + 365 * years + Math.floor(years / 4) - 32083;
  const isGregorian = year * 10_000 + month * 100 + day >= 1582_10_15;
  return isGregorian ? julian - Math.floor(years / 100) + Math.floor(years / 400) + 38 : julian;
}
