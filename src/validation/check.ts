import type { ValidationArguments } from 'class-validator';
import type { Tree } from '../binding/nest.js';
import { Refusal } from '../http/errors.js';
import { isThenable } from '../http/eventually.js';
import type { Limits } from '../http/limits.js';
import type { Findings } from './findings.js';
import { innermost, type Field, type Form, type Rule, type Variants } from './form.js';
import { argumentsFor, messageFor } from './messages.js';
import type { Path } from './path.js';
import type { Source } from './source.js';
import { asText, withShortBreaks } from './text-rules.js';
import { walksOf, type FieldChecker } from './walks.js';

/** For each rule whose class takes services, that rule with the instance for this request. */
export type InjectedRules = ReadonlyMap<Rule, Rule>;

/** Truthy if the rule holds, or a promise of that. */
function ask({ each, validator }: Rule, value: unknown, args: ValidationArguments): unknown {
  if (!each || !Array.isArray(value)) return validator.validate(value, args);
  const awaited: PromiseLike<unknown>[] = [];
  let holds = true;
  for (let index = 0; index < value.length && holds; index++) {
    const answer: unknown = validator.validate(value[index], args);
    if (isThenable(answer)) awaited.push(answer);
    else holds = Boolean(answer);
  }
  if (awaited.length === 0) return holds;
  return Promise.all(awaited).then((settled) => holds && settled.every(Boolean));
}

/** class-validator's `@ArrayUnique()` takes quadratic time: many seconds for a megabyte. */
function refuseLongList(value: unknown, path: string, { fields }: Limits): void {
  if (!Array.isArray(value) || value.length <= fields) return;
  throw new Refusal(400, `The list "${path}" has more than ${fields} values (the limit "fields").`);
}

function variantOf({ forms }: Variants, object: object): Form | undefined {
  return [...forms.values()].find(({ type }) => type === object.constructor);
}

/** Runs the rules on a form that has been bound. */
export class Checker implements FieldChecker {
  constructor(
    private readonly findings: Findings,
    private readonly source: Source,
    private readonly texts: ReadonlyMap<string, unknown> | undefined,
    private readonly injected: InjectedRules | undefined,
  ) {}

  /** A value that is an object of this form, or a list of them, however deep. */
  checkNested(form: Form, value: unknown, path: Path, walks = walksOf(form)): void {
    if (Array.isArray(value)) {
      for (let index = 0; index < value.length; index++) {
        this.checkNested(form, value[index], path.into(index), walks);
      }
    } else if (typeof value === 'object' && value !== null) {
      const own = form.variants ? walksOf(variantOf(form.variants, value) ?? form) : walks;
      own.check(this, value as Tree, path);
    }
  }

  checkField(form: Form, field: Field, object: Tree, path: Path): void {
    const { name } = field;
    if (this.findings.has(path, name)) return;
    const value = object[name];
    if (value === undefined && form.isPartial) return;
    for (const condition of field.conditions) if (!condition(object, value)) return;
    if (Array.isArray(value) && this.#isFarTooLong(field, object, value, path)) return;

    for (const rule of field.rules) {
      if (rule.condition && !rule.condition(object, value)) continue;
      const isForText = field.keepsText && rule.isAboutText;
      const seen = isForText ? (this.texts?.get(path.of(name)) ?? asText(value)) : value;
      if (rule.shortcut?.(seen)) continue;
      this.#apply(this.injected?.get(rule) ?? rule, object, name, seen, path);
    }

    const shape = innermost(field.shape);
    if (value !== undefined && value !== null) {
      if (shape.kind === 'object') this.checkNested(shape.form, value, path.into(name));
    } else if (shape.kind === 'object' || shape.kind === 'upload') {
      // class-validator lets a missing nested object pass.
      if (!this.findings.has(path, name)) this.findings.add(path.of(name), `${name} is required`);
    }
  }

  /** So that `@ArrayMaxSize()` also bounds what the rules of the elements cost. */
  #isFarTooLong({ name, rules }: Field, object: Tree, list: unknown[], path: Path): boolean {
    if (list.length <= this.findings.limits.fields) return false;
    const size = rules.find((rule) => rule.name === 'arrayMaxSize' && !rule.condition);
    if (size) this.#apply(size, object, name, list, path);
    return this.findings.has(path, name);
  }

  #apply(rule: Rule, object: object, name: string, value: unknown, path: Path): void {
    const { findings } = this;
    if (rule.name === 'arrayUnique') refuseLongList(value, path.of(name), findings.limits);
    const args = argumentsFor(rule, object, name, value);
    const measured = rule.isAboutLength && this.source.isText ? withShortBreaks(value) : value;
    const answer = ask(rule, measured, args);
    if (isThenable(answer)) {
      const note = (holds: unknown): void => {
        if (!holds) findings.add(path.of(name), messageFor(rule, args, findings.translate));
      };
      findings.waitFor(Promise.resolve(answer).then(note));
    } else if (!answer) findings.add(path.of(name), messageFor(rule, args, findings.translate));
  }
}
