import type { ValidatorConstraintInterface } from 'class-validator';

/** At this length no limit on a part of an address can be passed. */
const longestPlain = 64;
const plainAddress = /^[\w+-]+(?:\.[\w+-]+)*@(?:[a-z\d]+(?:-[a-z\d]+)*\.)+[a-z]{2,}$/i;

/**
 * `@IsEmail()` is the costliest rule of a usual form. Without options it accepts
 * every plain address, so only other values are put to it.
 */
export function withQuickEmail(
  name: string,
  constraints: readonly unknown[] | undefined,
  validator: ValidatorConstraintInterface,
): ValidatorConstraintInterface {
  if (name !== 'isEmail' || constraints?.length !== 1 || constraints[0] !== undefined) {
    return validator;
  }
  // A rule of the user's may have the same name.
  const blank = { value: '', constraints: [], targetName: '', object: {}, property: '' };
  if (!validator.defaultMessage?.(blank).endsWith('$property must be an email')) return validator;
  return {
    validate: (value, args) => isPlainAddress(value) || validator.validate(value, args),
    defaultMessage: (args) => validator.defaultMessage?.(args) ?? '',
  };
}

function isPlainAddress(value: unknown): boolean {
  return typeof value === 'string' && value.length <= longestPlain && plainAddress.test(value);
}
