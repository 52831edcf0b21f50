import type { ParameterRule } from '../../model/handlers.js';
import type { Origin } from '../../model/origin.js';
import { Problems } from '../../model/problems.js';
import { didYouMean } from '../../model/suggest.js';
import { compileRegex } from '../../regex/compile.js';
import { dateIn } from './dates.js';
import { BadArgument, type Check } from './definition.js';
import { atLeast, atMost, finiteWhen, inRange, integerOfBits } from './numbers.js';
import { compared, comparedInAnyCase, eitherWord, formatted, lengthOf, matching } from './texts.js';

type Definition = (argument: string, origin: Origin, problems: Problems) => Check | undefined;

const urlOptions = { require_protocol: true, require_tld: false, validate_length: false };

/** A definition that declares no parameter takes no argument. */
const definitions = {
  isNotEmptyOrNull: () => ({ demand: 'be filled in', test: (value) => value.trim() !== '' }),
  isEmptyOrNull: () => ({ demand: 'be left empty', test: (value) => value.trim() === '' }),
  isByte: () => integerOfBits(8),
  isShort: () => integerOfBits(16),
  isInt: () => integerOfBits(32),
  isLong: () => integerOfBits(64),
  isFloat: () => finiteWhen(Math.fround),
  isDouble: () => finiteWhen(Number),
  isInRange: inRange,
  isGreaterOrEqualToMin: atLeast,
  isLessOrEqualToMax: atMost,
  isGreaterOrEqualToMinLength: (length) => lengthOf('at least', length),
  isLessOrEqualToMaxLength: (length) => lengthOf('at most', length),
  isEqualTo: (text) => compared('be equal to', text),
  isEqualToIgnoreCase: (text) => comparedInAnyCase('be equal to', text),
  startsWith: (text) => compared('start with', text),
  startsWithIgnoreCase: (text) => comparedInAnyCase('start with', text),
  endsWith: (text) => compared('end with', text),
  endsWithIgnoreCase: (text) => comparedInAnyCase('end with', text),
  isSubstring: (text) => compared('be part of', text),
  isSubstringIgnoreCase: (text) => comparedInAnyCase('be part of', text),
  isTrueFalse: () => eitherWord('true', 'false'),
  isYesNo: () => eitherWord('yes', 'no'),
  isEmail: () => formatted('isEmail', 'be an e-mail address'),
  isUrl: () => formatted('isURL', 'be a URL, such as https://example.com/', urlOptions),
  isCreditCard: () => formatted('isCreditCard', 'be a credit card number'),
  isIsbn: () => formatted('isISBN', 'be an ISBN'),
  isDate: dateIn,
  matchesRegExp(source, origin, problems) {
    const regex = compileRegex(source, origin, problems, '');
    return regex && matching(regex);
  },
} satisfies Record<string, Definition>;

type Validator = (value: string | null | undefined, argument?: string) => boolean;

interface CompiledRule {
  test(value: string | undefined): boolean;
  readonly message: string;
}

/** Gives nothing, after reporting the problem, where the validator or its argument is wrong. */
export function compileRule(
  rule: Pick<ParameterRule, 'type' | 'arguments' | 'errorMessage' | 'origin'>,
  problems: Problems,
): CompiledRule | undefined {
  const check = checkOf(rule, problems);
  if (!check) return undefined;
  const emptyPasses = rule.type !== 'isNotEmptyOrNull';
  return {
    test: (value) => (value === undefined || value === '' ? emptyPasses : check.test(value)),
    message: rule.errorMessage ?? `This field must ${check.demand}.`,
  };
}

function checkOf(
  { type, arguments: argument, origin }: Pick<ParameterRule, 'type' | 'arguments' | 'origin'>,
  problems: Problems,
): Check | undefined {
  if (!Object.hasOwn(definitions, type)) {
    const names = Object.keys(definitions);
    const hint = didYouMean(type, names) || ` The validators are ${names.join(', ')}.`;
    problems.add('unknown-validator', origin, `There is no validator "${type}".${hint}`);
    return undefined;
  }
  const define: Definition = definitions[type as keyof typeof definitions];
  try {
    if (define.length === 0 && argument) throw new BadArgument('no arguments. Remove them');
    const check = define(argument ?? '', origin, problems);
    if (define.length > 0 && argument === undefined) {
      throw new BadArgument('a text to compare with');
    }
    return check;
  } catch (error) {
    if (!(error instanceof BadArgument)) throw error;
    const given = argument === undefined ? 'no arguments' : `the arguments "${argument}"`;
    problems.add(
      'bad-validator-arguments',
      origin,
      `${type} has ${given}. It takes ${error.message}.`,
    );
    return undefined;
  }
}

const rememberedArguments = 100;

function asFunction(type: string): Validator {
  const compiled = new Map<string | undefined, CompiledRule>();
  return (value, argument) => {
    let rule = compiled.get(argument);
    if (!rule) {
      const problems = new Problems();
      rule = compileRule({ type, arguments: argument, origin: {} }, problems);
      if (!rule) throw new TypeError(problems.errors[0]?.message);
      if (compiled.size === rememberedArguments) compiled.clear();
      compiled.set(argument, rule);
    }
    return rule.test(value ?? undefined);
  };
}

/** The named validators as plain functions. They throw a `TypeError` for a wrong argument. */
export const validators = Object.freeze(
  Object.fromEntries(Object.keys(definitions).map((type) => [type, asFunction(type)])),
) as Readonly<Record<keyof typeof definitions, Validator>>;
