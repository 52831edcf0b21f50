import type { ValidationArguments } from 'class-validator';
import { isScalar } from '../binding/scalars.js';
import type { Rule } from './form.js';

/** Gives the configured message of that id, in the request's language. */
export type Translate = (id: string) => string | undefined;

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

const tokens = /(\$(?:property|target|value|constraint\d+))/;

export function hasTokens(text: string): boolean {
  return tokens.test(text);
}

/** For each rule, its latest template as text and tokens in turn. Most rules have only one. */
const latest = new WeakMap<Rule, { readonly template: string; readonly pieces: string[] }>();

function piecesOf(rule: Rule, template: string): string[] {
  const known = latest.get(rule);
  if (known?.template === template) return known.pieces;
  const pieces = template.split(tokens);
  latest.set(rule, { template, pieces });
  return pieces;
}

function textOf(token: string, { constraints = [] }: Rule, args: ValidationArguments): string {
  if (token === '$property') return args.property;
  if (token === '$target') return args.targetName;
  if (token === '$value') return isScalar(args.value) ? String(args.value) : token;
  const index = Number(token.slice('$constraint'.length)) - 1;
  return index in constraints ? constraintText(constraints[index]) : token;
}

/** Fills in class-validator's tokens in one pass, so that a value is never read as a token. */
export function messageFor(rule: Rule, args: ValidationArguments, translate?: Translate): string {
  const given = rule.message || rule.validator.defaultMessage?.(args);
  const written = (typeof given === 'function' ? given(args) : given) || '$property is not valid';
  // An id whose text has no tokens is replaced later, with those of `InvalidForm`.
  const translated = translate?.(written);
  const template = translated !== undefined && hasTokens(translated) ? translated : written;
  let message = '';
  piecesOf(rule, template).forEach((piece, index) => {
    message += index % 2 === 0 ? piece : textOf(piece, rule, args);
  });
  return message;
}
