import type { ValueType } from '../xml/values.js';

type Units = readonly (readonly [name: string, factor: number])[];

/** Largest first. */
const timeUnits: Units = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['m', 60_000],
  ['s', 1000],
  ['ms', 1],
];

const sizeUnits: Units = [
  ['GiB', 2 ** 30],
  ['GB', 1e9],
  ['MiB', 2 ** 20],
  ['MB', 1e6],
  ['KiB', 2 ** 10],
  ['kB', 1e3],
  ['B', 1],
];

/** In milliseconds. The unit's case matters, since `1M` may mean a month. */
export const duration: ValueType<number> = {
  parse: (text) => measure(text, (unit) => timeUnits.find(([name]) => name === unit)) || undefined,
  cure: 'Write a duration with its unit, such as 500ms, 5s, 10m, 1h or 1d.',
};

/** In bytes. */
export const size: ValueType<number> = {
  parse(text) {
    // Such as 1.5, where the unit was forgotten, or 10.000, where the dot groups digits.
    if (/\.\d+$/.test(text)) return undefined;
    return measure(text.toLowerCase(), (unit) =>
      sizeUnits.find(([name]) => name.toLowerCase() === (unit || 'b')),
    );
  },
  cure: 'Write a number of bytes, or a size such as 200kB, 10MB or 1GiB.',
};

export function describeDuration(milliseconds: number): string {
  return inLargestUnit(milliseconds, timeUnits);
}

export function describeSize(bytes: number): string {
  return inLargestUnit(bytes, sizeUnits);
}

function measure(
  text: string,
  findUnit: (name: string) => Units[number] | undefined,
): number | undefined {
  const [, amount, name = ''] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(text) ?? [];
  const [, factor = NaN] = findUnit(name) ?? [];
  const value = Math.round(Number(amount) * factor);
  return Number.isSafeInteger(value) ? value : undefined;
}

function inLargestUnit(value: number, units: Units): string {
  const [name, factor] = units.find(([, one]) => value >= one && value % one === 0) ?? ['', 1];
  return `${value / factor}${name}`;
}
