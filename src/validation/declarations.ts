import { getMetadataStorage, ValidationTypes, type MetadataStorage } from 'class-validator';
import type { ValidatorConstraintInterface } from 'class-validator';
import { lineageOf, type Class } from '../model/classes.js';
import type { Condition, Field, Rule } from './form.js';
import { shortcutFor } from './shortcuts.js';
import { isLengthRule, isTextRule } from './text-rules.js';

/** One class-validator decorator on a field. */
export type Declaration = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

function replaces(own: Declaration, inherited: Declaration): boolean {
  if (own.type !== inherited.type) return false;
  if (own.type !== ValidationTypes.CUSTOM_VALIDATION) return true;
  const isSameRule = own.name
    ? own.name === inherited.name
    : own.constraintCls === inherited.constraintCls;
  return isSameRule && Boolean(own.each) === Boolean(inherited.each);
}

/**
 * The decorators of each field, in the order in which they are written. class-validator lets any
 * rule of a subclass hide all that the field inherits; here it replaces only its namesake.
 */
export function declarationsOf(type: Class, groups: readonly string[]): Map<string, Declaration[]> {
  const storage = getMetadataStorage();
  const fields = new Map<string, Declaration[]>();
  for (const link of lineageOf(type).reverse()) {
    const visible = storage.getTargetValidationMetadatas(link, '', false, false, [...groups]);
    const own = visible.filter(({ target }) => target === link);
    for (const name of new Set(own.map(({ propertyName }) => propertyName))) {
      const added = own.filter(({ propertyName }) => propertyName === name).reverse();
      const kept = fields.get(name)?.filter((old) => !added.some((it) => replaces(it, old)));
      fields.set(name, [...(kept ?? []), ...added]);
    }
  }
  return fields;
}

/** `@IsNumber({ maxDecimalPlaces })` throws for a number that prints as `1e-7`. */
function countingExponents(validator: ValidatorConstraintInterface): ValidatorConstraintInterface {
  return {
    validate(value, args) {
      const most: number | undefined = args?.constraints?.[0]?.maxDecimalPlaces;
      const isCounted = most !== undefined && typeof value === 'number';
      const tiny = isCounted && /^-?\d\.?(\d*)e-(\d+)$/.exec(String(value));
      if (!tiny) return validator.validate(value, args);
      const [, fraction = '', exponent] = tiny;
      return fraction.length + Number(exponent) <= most;
    },
    defaultMessage: (args) => validator.defaultMessage?.(args) ?? '',
  };
}

function rulesOf(declaration: Declaration, formName: string): Rule[] {
  const { constraintCls, constraints, each, message, validateIf } = declaration;
  const implementations = getMetadataStorage().getTargetValidatorConstraints(constraintCls);
  return implementations.map((implementation) => {
    // The library's own wrapper has no state. A user's class may come from `useContainer`.
    const isWrapper = constraintCls.name === 'CustomConstraint';
    const Wrapper = constraintCls as new () => ValidatorConstraintInterface;
    const validator: ValidatorConstraintInterface = isWrapper
      ? new Wrapper()
      : {
          validate: (value, args) => implementation.instance.validate(value, args),
          defaultMessage: (args) => implementation.instance.defaultMessage?.(args) ?? '',
        };
    const { name } = implementation;
    return {
      name,
      formName,
      constraints,
      each: Boolean(each),
      isAboutText: isWrapper && isTextRule(name),
      isAboutLength: isWrapper && isLengthRule(name),
      message,
      condition: validateIf,
      constraintClass: isWrapper ? undefined : (constraintCls as Class),
      shortcut: isWrapper ? shortcutFor(name, constraints, Boolean(each), validator) : undefined,
      validator: isWrapper && name === 'isNumber' ? countingExponents(validator) : validator,
    };
  });
}

export function checksOf(
  declarations: readonly Declaration[],
  formName: string,
): Pick<Field, 'isOptional' | 'conditions' | 'rules'> {
  const conditional = declarations.filter(
    ({ type }) => type === ValidationTypes.CONDITIONAL_VALIDATION,
  );
  return {
    isOptional: conditional.some(({ name }) => name === 'isOptional'),
    conditions: conditional.map(({ constraints }) => constraints[0] as Condition),
    rules: declarations.flatMap((declaration) => rulesOf(declaration, formName)),
  };
}

export function isNested({ type }: Declaration): boolean {
  return type === ValidationTypes.NESTED_VALIDATION;
}
