// A loop over fields reads each by a name that changes, which V8 cannot make quick. So each form
// gets the loop written out, on first use. Only the quoted names of its fields enter that source.
import type { Tree } from '../binding/nest.js';
import { scalars, type ScalarKind } from '../binding/scalars.js';
import { innermost, type Field, type Form } from './form.js';
import type { Path } from './path.js';
import type { Shortcut } from './shortcuts.js';

/** What a walk calls for every field that it cannot settle itself. */
export interface FieldBinder {
  bindField(form: Form, field: Field, instance: Tree, data: Tree, path: Path): void;
}

export interface FieldChecker {
  checkField(form: Form, field: Field, object: Tree, path: Path): void;
}

export interface Walks {
  /** Builds an instance and sets its fields. */
  bind(binder: FieldBinder, data: Tree, isText: boolean, path: Path): Tree;
  check(checker: FieldChecker, object: Tree, path: Path): void;
}

function textOrNothing(raw: unknown, isText: boolean): unknown {
  const isPlain = typeof raw === 'string' && raw.isWellFormed();
  return isPlain && !(isText && raw.trim() === '') ? raw : undefined;
}

/** Gives a field's value where converting what was sent is all that there is to do. */
function converterOf({ shape, transform, isLoose, keepsText }: Field): unknown {
  if (transform || isLoose || keepsText || !(shape.kind in scalars)) return undefined;
  return shape.kind === 'string' ? textOrNothing : scalars[shape.kind as ScalarKind].convert;
}

/** If all of these pass, there is nothing more to check in the field. */
function shortcutsOf(field: Field): Shortcut[] | undefined {
  const { shape, rules, conditions, isOptional, isComputed, keepsText } = field;
  if (isComputed || keepsText) return undefined;
  const isConditional = conditions.length > Number(isOptional) || rules.some((it) => it.condition);
  if (isConditional || ['object', 'upload'].includes(innermost(shape).kind)) return undefined;
  const shortcuts = rules.flatMap(({ shortcut }) => shortcut ?? []);
  return shortcuts.length === rules.length ? shortcuts : undefined;
}

/** The source of a function, and the values to which it refers. */
class Source {
  readonly #values: unknown[] = [];

  nameOf(value: unknown): string {
    return `$${this.#values.push(value) - 1}`;
  }

  evaluate(expression: string): unknown {
    const names = this.#values.map((_value, index) => `$${index}`);
    return new Function(...names, `'use strict'; return ${expression};`)(...this.#values);
  }
}

function bindingOf(field: Field, source: Source, form: string): string {
  const inFull = `binder.bindField(${form}, ${source.nameOf(field)}, instance, data, path);`;
  const convert = converterOf(field);
  if (!convert) return inFull;
  const key = JSON.stringify(field.name);
  return `
    value = ${key} in Object.prototype ? undefined : ${source.nameOf(convert)}(data[${key}], isText);
    if (value === undefined) ${inFull}
    else instance[${key}] = value;`;
}

function checkOf(field: Field, source: Source, form: string): string {
  const inFull = `checker.checkField(${form}, ${source.nameOf(field)}, object, path);`;
  const shortcuts = shortcutsOf(field);
  if (!shortcuts) return inFull;
  const passes = shortcuts.map((shortcut) => `${source.nameOf(shortcut)}(value)`).join(' && ');
  const isLeftOut = field.isOptional ? 'value === undefined || value === null' : 'false';
  return `
    value = object[${JSON.stringify(field.name)}];
    if (!(${isLeftOut} || ${passes || 'true'})) ${inFull}`;
}

function writtenOut(form: Form): Walks {
  const source = new Source();
  const self = source.nameOf(form);
  const bound = form.fields.filter(({ isComputed }) => !isComputed);
  const cleared = form.isPartial ? form.presetKeys : [];
  return source.evaluate(`{
    bind(binder, data, isText, path) {
      const instance = new ${source.nameOf(form.type)}();
      ${cleared.map((key) => `delete instance[${JSON.stringify(key)}];`).join('\n')}
      let value;
      ${bound.map((field) => bindingOf(field, source, self)).join('\n')}
      ${form.presetKeys.map(removalIfUnset).join('\n')}
      return instance;
    },
    check(checker, object, path) {
      let value;
      ${form.fields.map((field) => checkOf(field, source, self)).join('\n')}
    },
  }`) as Walks;
}

function removalIfUnset(name: string): string {
  const member = `instance[${JSON.stringify(name)}]`;
  return `if (${member} === undefined) delete ${member};`;
}

const compiled = new WeakMap<Form, Walks>();

export function walksOf(form: Form): Walks {
  let walks = compiled.get(form);
  if (!walks) compiled.set(form, (walks = writtenOut(form)));
  return walks;
}
