// `PartialType(Form)` and its kin in @nestjs/mapped-types copy a class's rules to a new class.
// They know nothing of Foyer's `@Type`, without which an upload or a row would go unchecked.
import { classesWithTypes, givenTypesOf } from '../binding/type.js';
import type { Class } from '../model/classes.js';
import { declarationsOf, type Declaration } from './declarations.js';

export interface Copied {
  /** The classes with a `@Type` whose rules were copied. */
  readonly originals: readonly Class[];
  readonly fields: ReadonlySet<string>;
}

function rulesOf(type: Class): Declaration[] {
  return [...declarationsOf(type, []).values()].flat();
}

/** class-validator's own are instances of a class. */
function isCopy(rule: Declaration): boolean {
  return Object.getPrototypeOf(rule) === Object.prototype;
}

/** A copy is shallow, so it holds the very objects that its original does. */
function isCopyOf(copy: Declaration, rule: Declaration): boolean {
  const parts = ['propertyName', 'type', 'constraintCls', 'constraints', 'groups'] as const;
  const hasOwnObject = Boolean(rule.constraintCls ?? rule.constraints ?? rule.groups);
  return hasOwnObject && parts.every((part) => copy[part] === rule[part]);
}

/** class-validator looks through all its classes for each question. */
const known = new WeakMap<Class, Copied>();

export function copiedInto(type: Class): Copied {
  const copied = known.get(type) ?? findCopied(type);
  known.set(type, copied);
  return copied;
}

function findCopied(type: Class): Copied {
  const copies = rulesOf(type).filter(isCopy);
  const isOriginal = (other: Class): boolean =>
    rulesOf(other).some(
      (rule) => rule.target === other && copies.some((copy) => isCopyOf(copy, rule)),
    );
  return {
    originals: copies.length === 0 ? [] : classesWithTypes().filter(isOriginal),
    fields: new Set(copies.map(({ propertyName }) => propertyName)),
  };
}

/** The fields that have only `@Type`, which nothing copies, each with its class. */
export function fieldsLostTo(type: Class): [Class, string][] {
  return copiedInto(type).originals.flatMap((original) => {
    const withRules = declarationsOf(original, []);
    const lost = [...givenTypesOf(original).keys()].filter((name) => !withRules.has(name));
    return lost.map((name): [Class, string] => [original, name]);
  });
}
