import type { Tree } from '../binding/nest.js';
import { Refusal } from '../http/errors.js';
import { isThenable } from '../http/eventually.js';
import type { Limits } from '../http/limits.js';
import type { Findings } from './findings.js';
import type { Field, Form, Rule, Shape } from './form.js';
import { argumentsFor, messageFor } from './messages.js';

/** Truthy if the rule holds, or a promise of that. */
function ask({ each, validator }: Rule, args: ReturnType<typeof argumentsFor>): unknown {
  const value: unknown = args.value;
  if (!each || !Array.isArray(value)) return validator.validate(value, args);
  const answers = value.map((element) => validator.validate(element, args));
  if (!answers.some(isThenable)) return answers.every(Boolean);
  return Promise.all(answers).then((settled) => settled.every(Boolean));
}

/** class-validator's `@ArrayUnique()` takes quadratic time: many seconds for a megabyte. */
function refuseLongList(value: unknown, path: string, { fields }: Limits): void {
  if (!Array.isArray(value) || value.length <= fields) return;
  throw new Refusal(400, `The list "${path}" has more than ${fields} values (the limit "fields").`);
}

/** class-validator lets a missing nested object pass. */
function isRequiredByShape(shape: Shape): boolean {
  if (shape.kind === 'array') return isRequiredByShape(shape.element);
  return shape.kind === 'object' || shape.kind === 'upload';
}

function checkField(field: Field, object: object, prefix: string, findings: Findings): void {
  const { name, shape } = field;
  const value = (object as Tree)[name];
  for (const condition of field.conditions) if (!condition(object, value)) return;

  for (const rule of field.rules) {
    if (rule.condition && !rule.condition(object, value)) continue;
    if (rule.name === 'arrayUnique') refuseLongList(value, prefix + name, findings.limits);
    const args = argumentsFor(rule, object, name, value);
    const answer = ask(rule, args);
    if (isThenable(answer)) {
      const note = (holds: unknown): void => {
        if (!holds) findings.add(prefix + name, messageFor(rule, args));
      };
      findings.waitFor(Promise.resolve(answer).then(note));
    } else if (!answer) findings.add(prefix + name, messageFor(rule, args));
  }

  if (value === undefined || value === null) {
    const isUnreported = isRequiredByShape(shape) && !findings.has(prefix, name);
    if (isUnreported) findings.add(prefix + name, `${name} is required`);
  } else if (shape.kind === 'object') {
    checkForm(shape.form, value, findings, `${prefix}${name}.`);
  } else if (shape.kind === 'array' && shape.element.kind === 'object') {
    const { form } = shape.element;
    (value as object[]).forEach((element, index) => {
      checkForm(form, element, findings, `${prefix}${name}.${index}.`);
    });
  }
}

/** Runs the rules of each field that has the right shape. */
export function checkForm(form: Form, object: object, findings: Findings, prefix = ''): void {
  for (const field of form.fields) {
    if (!findings.has(prefix, field.name)) checkField(field, object, prefix, findings);
  }
}
