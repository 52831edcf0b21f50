import { scalarKindOf } from '../binding/scalars.js';
import { givenTypesOf } from '../binding/type.js';
import { Upload } from '../decorators/arguments.js';
import { lineageOf, type Class } from '../model/classes.js';
import type { DeclaredType, FormBinding } from '../model/handlers.js';
import { messageOf, type Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import { checksOf, declarationsOf, isNested, type Declaration } from './declarations.js';
import type { Field, Form, Rule, Shape } from './form.js';
import { demandsArray, kindOfRules, kindOfValues } from './infer.js';

/** What is known of a field before its shape is. */
interface Clues {
  readonly owner: Class;
  readonly name: string;
  readonly declarations: readonly Declaration[];
  readonly rules: readonly Rule[];
  readonly defaultValue: unknown;
}

function givenTypes(type: Class): ReturnType<typeof givenTypesOf> {
  const fromBaseDown = lineageOf(type).reverse();
  return new Map(fromBaseDown.flatMap((link) => [...givenTypesOf(link)]));
}

function hasFields(type: Class): boolean {
  return declarationsOf(type, []).size > 0 || givenTypes(type).size > 0;
}

function isComputed(type: Class, name: string): boolean {
  const member = lineageOf(type)
    .map((link) => Object.getOwnPropertyDescriptor(link.prototype, name))
    .find((descriptor) => descriptor !== undefined);
  return member !== undefined && member.set === undefined;
}

/** Reads a form class, and the classes that it contains, for one choice of groups. */
class FormReader {
  readonly mistakes: { readonly member: string; readonly message: string }[] = [];
  readonly knownGroups = new Set<string>();
  readonly #forms = new Map<Class, Form>();

  constructor(private readonly groups: readonly string[]) {}

  read(owner: Class): Form {
    const known = this.#forms.get(owner);
    if (known) return known;
    const fields: Field[] = [];
    const form = { type: owner as Form['type'], fields };
    this.#forms.set(owner, form);

    const all = declarationsOf(owner, []);
    for (const { groups = [] } of [...all.values()].flat()) {
      for (const group of groups) this.knownGroups.add(group);
    }
    const chosen = declarationsOf(owner, this.groups);
    for (const name of givenTypes(owner).keys()) if (!all.has(name)) chosen.set(name, []);

    const blank = this.#build(form.type);
    for (const [name, declarations] of chosen) {
      const checks = checksOf(declarations, owner.name);
      const computed = isComputed(owner, name);
      const defaultValue = computed ? undefined : blank[name];
      const clues = { owner, name, declarations, rules: checks.rules, defaultValue };
      const shape: Shape = computed ? { kind: 'unknown' } : this.#shapeOf(clues);
      fields.push({ name, shape, isComputed: computed, defaultValue, ...checks });
    }
    return form;
  }

  #build(type: Form['type']): Record<string, unknown> {
    try {
      return new type() as Record<string, unknown>;
    } catch (error) {
      const message = `A form is built without arguments, which fails: ${messageOf(error)}. Remove its constructor.`;
      this.mistakes.push({ member: type.name, message });
      return {};
    }
  }

  #shapeOf(clues: Clues): Shape {
    const { owner, name, declarations, rules, defaultValue } = clues;
    const recorded: unknown = Reflect.getMetadata('design:type', owner.prototype, name);
    const declared = typeof recorded === 'function' && recorded !== Object ? recorded : undefined;
    const looksLikeArray =
      Array.isArray(defaultValue) || rules.some(demandsArray) || declarations.some((it) => it.each);
    if (declared ? declared !== Array : !looksLikeArray) return this.#valueShape(clues, declared);
    const elementClues = { ...clues, rules: rules.filter((rule) => rule.each) };
    return { kind: 'array', element: this.#valueShape(elementClues, undefined) };
  }

  #valueShape(clues: Clues, declared: DeclaredType | undefined): Shape {
    const giveType = givenTypes(clues.owner).get(clues.name);
    const type = giveType ? giveType() : declared;
    if (giveType && !type) {
      return this.#unusable(clues, 'Its @Type() gives nothing. Look for a circular import.');
    }
    if (type && type !== Object) return this.#shapeOfType(clues, type);
    if (clues.declarations.some(isNested)) {
      const cure = 'Add @Type(() => TheClass).';
      return this.#unusable(clues, `TypeScript records no class for this nested field. ${cure}`);
    }
    const kind = kindOfRules(clues.rules) ?? kindOfValues([clues.defaultValue].flat());
    return { kind: kind ?? 'unknown' };
  }

  #shapeOfType(clues: Clues, type: DeclaredType): Shape {
    const kind = scalarKindOf(type);
    if (kind) return { kind };
    if (hasFields(type as Class)) return { kind: 'object', form: this.read(type as Class) };
    if (type === Upload) return { kind: 'upload' };
    return this.#unusable(
      clues,
      `A request cannot be bound to a ${type.name}. Use a string, number, boolean, Date, bigint, ` +
        'Upload, a class whose fields have class-validator rules, or an array of one of these.',
    );
  }

  #unusable({ owner, name }: Clues, message: string): Shape {
    this.mistakes.push({ member: `${owner.name}.${name}`, message });
    return { kind: 'unknown' };
  }
}

/** By class and groups. A class's decorators never change, so applications can share these. */
const readings = new WeakMap<Class, Map<string, FormReader>>();

/** The fields and rules of a form class: the plan that requests run, and a schema's source. */
export function describeForm({ type, groups = [], origin }: FormBinding, problems: Problems): Form {
  const readers = readings.get(type) ?? new Map<string, FormReader>();
  const key = JSON.stringify(groups);
  const reader = readers.get(key) ?? new FormReader(groups);
  readings.set(type, readers.set(key, reader));
  const form = reader.read(type);

  for (const { member, message } of reader.mistakes) problems.add('bad-form', { member }, message);
  if (!hasFields(type)) {
    const cure = 'Give each field a class-validator rule, or @Allow().';
    problems.add('bad-form', origin, `${type.name} declares no field to bind. ${cure}`);
  }
  for (const group of groups.filter((name) => !reader.knownGroups.has(name))) {
    const hint = didYouMean(group, reader.knownGroups);
    problems.add('bad-form', origin, `No rule of ${type.name} is in the group "${group}".${hint}`);
  }
  return form;
}
