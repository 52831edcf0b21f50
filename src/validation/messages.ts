import type { ValidationArguments } from 'class-validator';
import { isScalar } from '../binding/scalars.js';
import type { Rule } from './form.js';

export function argumentsFor(
  { constraints, formName }: Rule,
  object: object,
  property: string,
  value: unknown,
): ValidationArguments {
  return { targetName: formName, property, object, value, constraints };
}

function constraintText(constraint: unknown): string {
  return Array.isArray(constraint) ? constraint.join(', ') : String(constraint);
}

/** Fills in class-validator's tokens in one pass, so that a value is never read as a token. */
export function messageFor(rule: Rule, args: ValidationArguments): string {
  const template = rule.message || rule.validator.defaultMessage?.(args);
  const text =
    (typeof template === 'function' ? template(args) : template) || '$property is not valid';
  return text.replace(
    /\$(?:property|target|value|constraint(\d+))/g,
    (token, position?: string) => {
      if (token === '$property') return args.property;
      if (token === '$target') return args.targetName;
      if (token === '$value') return isScalar(args.value) ? String(args.value) : token;
      const index = Number(position) - 1;
      return index in (rule.constraints ?? []) ? constraintText(rule.constraints[index]) : token;
    },
  );
}
