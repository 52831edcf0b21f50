import { Refusal } from '../../http/errors.js';
import { formatChecks } from '../../packages.cjs';
import type { Regex } from '../../regex/compile.js';
import { BadArgument, type Check } from './definition.js';

/** No address, URL or number that these formats describe is longer. */
const longestFormatted = 8192;

const comparisons = {
  'be equal to': (value: string, argument: string) => value === argument,
  'start with': (value: string, argument: string) => value.startsWith(argument),
  'end with': (value: string, argument: string) => value.endsWith(argument),
  'be part of': (value: string, argument: string) => argument.includes(value),
};

type Comparison = keyof typeof comparisons;

export function compared(comparison: Comparison, argument: string): Check {
  const compare = comparisons[comparison];
  return { demand: `${comparison} "${argument}"`, test: (value) => compare(value, argument) };
}

export function comparedInAnyCase(comparison: Comparison, argument: string): Check {
  const { test } = compared(comparison, folded(argument));
  return { demand: `${comparison} "${argument}"`, test: (value) => test(folded(value)) };
}

/** Lower case alone would spell a Greek sigma differently at the end of a word. */
function folded(text: string): string {
  return text.toLowerCase().toUpperCase();
}

export function eitherWord(first: string, second: string): Check {
  return {
    demand: `be ${first} or ${second}`,
    test: (value) => [first, second].includes(value.toLowerCase()),
  };
}

export function lengthOf(bound: 'at least' | 'at most', argument: string): Check {
  if (!/^\d+$/.test(argument.trim())) throw new BadArgument('a whole number, such as "8"');
  const limit = Number(argument);
  return {
    demand: `have ${bound} ${limit} ${limit === 1 ? 'character' : 'characters'}`,
    test(value) {
      const length = value.replace(/[\u{10000}-\u{10ffff}]/gu, ' ').length;
      return bound === 'at least' ? length >= limit : length <= limit;
    },
  };
}

/** One of the `validator` package's checks, which is loaded only if it is used. */
export function formatted(
  name: keyof typeof formatChecks,
  demand: string,
  options?: object,
): Check {
  const test = formatChecks[name]();
  // The package throws on half a surrogate pair.
  const isSafe = (value: string): boolean =>
    value.length <= longestFormatted && value.isWellFormed();
  return { demand, test: (value) => isSafe(value) && test(value, options && { ...options }) };
}

export function matching(regex: Regex): Check {
  return {
    demand: 'be in the expected format',
    test(value) {
      try {
        return regex.test(value);
      } catch (error) {
        if (error instanceof Refusal) return false;
        throw error;
      }
    },
  };
}
