import { decimal } from '../../binding/scalars.js';
import { BadArgument, type Check } from './definition.js';

const longestInteger = 19;

/** An integer stays exact, so that bounds beyond 2^53 hold too. */
function numberOf(text: string): number | bigint | undefined {
  const trimmed = text.trim();
  if (!decimal.test(trimmed) || !Number.isFinite(Number(trimmed))) return undefined;
  return integerOf(trimmed) ?? Number(trimmed);
}

function integerOf(text: string): bigint | undefined {
  if (!/^[+-]?\d+$/.test(text)) return undefined;
  const digits = text.replace(/^[+-]?0*/, '');
  if (digits.length > longestInteger) return undefined;
  return text.startsWith('-') ? -BigInt(digits) : BigInt(digits);
}

export function integerOfBits(bits: number): Check {
  const limit = 2n ** BigInt(bits - 1);
  return {
    demand: bits < 32 ? `be a whole number from ${-limit} to ${limit - 1n}` : 'be a whole number',
    test(value) {
      const integer = integerOf(value);
      return integer !== undefined && integer >= -limit && integer < limit;
    },
  };
}

export function finiteWhen(round: (value: number) => number): Check {
  return {
    demand: 'be a number',
    test: (value) => Number.isFinite(round(Number(numberOf(value)))),
  };
}

export function inRange(argument: string): Check {
  const bounds = argument.split(',').map(numberOf);
  const [low, high] = bounds;
  if (bounds.length !== 2 || low === undefined || high === undefined || low > high) {
    throw new BadArgument('two numbers, the lower first, such as "1,10"');
  }
  return between(low, high, `be a number from ${low} to ${high}`);
}

export function atLeast(argument: string): Check {
  const low = boundOf(argument);
  return between(low, Infinity, `be a number that is at least ${low}`);
}

export function atMost(argument: string): Check {
  const high = boundOf(argument);
  return between(-Infinity, high, `be a number that is at most ${high}`);
}

function boundOf(argument: string): number | bigint {
  const bound = numberOf(argument);
  if (bound === undefined) throw new BadArgument('a number, such as "10" or "0.5"');
  return bound;
}

function between(low: number | bigint, high: number | bigint, demand: string): Check {
  return {
    demand,
    test(value) {
      const number = numberOf(value);
      return number !== undefined && number >= low && number <= high;
    },
  };
}
