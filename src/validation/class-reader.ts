import { scalarKindOf } from '../binding/scalars.js';
import { Upload } from '../decorators/arguments.js';
import { lineageOf, type Class } from '../model/classes.js';
import type { DeclaredType } from '../model/handlers.js';
import { messageOf } from '../model/problems.js';
import { checksOf, declarationsOf, isNested, type Declaration } from './declarations.js';
import { innermost, type Field, type Form, type Rule, type Shape, type Transform } from './form.js';
import { givenTypes, type GivenType } from './given-types.js';
import { demandsArray, kindOfRules, kindOfValues } from './infer.js';
import { fieldsLostTo } from './mapped-types.js';
import { chainTransforms, TransformerDecorators } from './transformer.js';

/** What is known of a field before its shape is. */
interface Clues {
  readonly owner: Class;
  readonly name: string;
  readonly declarations: readonly Declaration[];
  readonly rules: readonly Rule[];
  readonly defaultValue: unknown;
  /** What TypeScript recorded, if that says anything. */
  readonly declared: DeclaredType | undefined;
  readonly given: GivenType | undefined;
  readonly transform: Transform | undefined;
  readonly isPartial: boolean;
}

interface Mistake {
  readonly code: 'bad-form' | 'doubtful-form';
  readonly member: string;
  readonly message: string;
}

function isComputed(type: Class, name: string): boolean {
  const member = lineageOf(type)
    .map((link) => Object.getOwnPropertyDescriptor(link.prototype, name))
    .find((descriptor) => descriptor !== undefined);
  return member !== undefined && member.set === undefined;
}

function declaredTypeOf(owner: Class, name: string): DeclaredType | undefined {
  const recorded: unknown = Reflect.getMetadata('design:type', owner.prototype, name);
  return typeof recorded === 'function' && recorded !== Object ? recorded : undefined;
}

/** A class field without a value is an own key too, which would erase data when it is spread. */
function presetKeysOf(blank: object, isPartial: boolean): string[] {
  return Object.entries(blank)
    .filter(([, value]) => (isPartial ? typeof value !== 'function' : value === undefined))
    .map(([key]) => key)
    .reverse();
}

function describeExclusion(isBound: boolean): string {
  const effect = isBound
    ? 'but its rules require it, so it is bound'
    : 'so it is not bound, despite its rules';
  return `It has @Exclude(), ${effect}. Write @Exclude({ toPlainOnly: true }) to bind it, or @Exclude({ toClassOnly: true }) not to.`;
}

/** Reads a form class, and the classes that it contains, for one choice of groups. */
export class ClassReader {
  readonly mistakes: Mistake[] = [];
  readonly knownGroups = new Set<string>();
  readonly #whole = new Map<Class, Form>();
  readonly #partial = new Map<Class, Form>();
  readonly #decorators = new TransformerDecorators();
  /** What only class-transformer's `@Type` leads to has never stopped a start. */
  #severity: Mistake['code'] = 'bad-form';

  constructor(private readonly groups: readonly string[]) {}

  hasFields(type: Class): boolean {
    return declarationsOf(type, []).size > 0 || givenTypes(type, this.#decorators).size > 0;
  }

  read(owner: Class, isPartial: boolean): Form {
    const forms = isPartial ? this.#partial : this.#whole;
    const known = forms.get(owner);
    if (known) return known;
    const type = owner as Form['type'];
    const blank = this.#build(type);
    const fields: Field[] = [];
    const presetKeys = presetKeysOf(blank, isPartial);
    const form = { name: owner.name, type, fields, isPartial, presetKeys };
    forms.set(owner, form);

    const types = givenTypes(owner, this.#decorators);
    const transforms = this.#decorators.transformsOf(owner, this.groups);
    for (const [name, declarations] of this.#chosenFields(owner, types, blank)) {
      const given = types.get(name);
      const records = transforms.get(name);
      const checks = checksOf(declarations, owner.name);
      const computed = isComputed(owner, name);
      const clues: Clues = {
        owner,
        name,
        declarations,
        rules: checks.rules,
        defaultValue: computed ? undefined : blank[name],
        declared: declaredTypeOf(owner, name),
        given,
        transform: records && { followsType: !!given, run: chainTransforms(name, records) },
        isPartial,
      };
      fields.push(this.#fieldOf(clues, checks, computed));
    }
    return form;
  }

  #fieldOf(clues: Clues, checks: ReturnType<typeof checksOf>, computed: boolean): Field {
    const { name, rules, declared, given, transform, defaultValue, isPartial } = clues;
    const shape: Shape = computed ? { kind: 'unknown' } : this.#shapeOf(clues);
    const { kind } = innermost(shape);
    const isConverted = ['number', 'boolean', 'date', 'bigint'].includes(kind);
    const hasCondition = checks.conditions.length > Number(checks.isOptional);
    const certainRules = hasCondition ? [] : rules.filter(({ condition }) => !condition);
    const isInferred = !declared && !given && shape.kind === kindOfRules(rules);
    return {
      name,
      shape,
      isComputed: computed,
      isLoose: isInferred && kindOfRules(certainRules) === undefined,
      keepsText: isConverted && rules.some(({ isAboutText }) => isAboutText),
      defaultValue: isPartial ? undefined : defaultValue,
      transform,
      ...checks,
    };
  }

  /** The fields that are bound under these groups, each with its rules. */
  #chosenFields(
    owner: Class,
    types: ReadonlyMap<string, GivenType>,
    blank: Record<string, unknown>,
  ): Map<string, Declaration[]> {
    const all = declarationsOf(owner, []);
    const chosen = declarationsOf(owner, this.groups);
    for (const { groups = [] } of [...all.values()].flat()) {
      for (const group of groups) this.knownGroups.add(group);
    }
    for (const [name, given] of types) {
      if (!all.has(name) && this.#isBoundByType({ owner, name }, given)) chosen.set(name, []);
    }
    for (const [name, namesRequests] of this.#decorators.excludedOf(owner)) {
      const { rules, conditions } = checksOf(chosen.get(name) ?? [], owner.name);
      const isInDoubt = rules.length > 0 && !namesRequests;
      // No request could be valid without such a field, so its @Exclude() is meant for responses.
      const isNeeded = isInDoubt && conditions.length === 0 && blank[name] === undefined;
      if (isInDoubt) this.#doubt({ owner, name }, describeExclusion(isNeeded));
      if (!isNeeded) chosen.delete(name);
    }

    for (const name of this.#decorators.transformsOf(owner, this.groups).keys()) {
      if (all.has(name) || types.has(name)) continue;
      const message = 'It has @Transform but no rule, so it is not bound. Add a rule, or @Allow().';
      this.#doubt({ owner, name }, message);
    }
    for (const [original, name] of fieldsLostTo(owner)) {
      if (all.has(name) || types.has(name)) continue;
      const message = `A mapped type copies only fields that have a rule, so it can neither take this one nor omit it, and it is not bound. Add @Allow() to ${original.name}.${name}.`;
      this.#doubt({ owner, name }, message);
    }
    for (const name of this.#decorators.renamedOf(owner).filter((it) => chosen.has(it))) {
      const message = `Foyer does not read @Expose({ name }), so a request has to call this field "${name}". Rename the field.`;
      this.#doubt({ owner, name }, message);
    }
    return chosen;
  }

  /** For a field without a rule. class-transformer's `@Type` may be there only for responses. */
  #isBoundByType(field: Pick<Clues, 'owner' | 'name'>, given: GivenType): boolean {
    if (this.#leadsToRule(given, new Set())) return true;
    if (this.groups.length > 0) return false;
    const isExcluded = this.#decorators.excludedOf(field.owner).has(field.name);
    if (given.foreign && !isExcluded) {
      const message =
        "It has class-transformer's @Type but no rule, so it is not bound. Add a rule or @Allow() to bind it, or @Exclude({ toClassOnly: true }) if it is not meant to be.";
      this.#doubt(field, message);
    }
    return !given.foreign;
  }

  /** Whether a class that `@Type` names, or one within it, has a rule in the groups. */
  #leadsToRule({ type, foreign }: GivenType, seen: Set<unknown>): boolean {
    const subTypes = foreign?.discriminator?.subTypes.map(({ value }) => value) ?? [];
    return [type as Class | undefined, ...subTypes].some((one) => {
      if (!one || seen.has(one)) return false;
      seen.add(one);
      if (declarationsOf(one, this.groups).size > 0) return true;
      const inner = [...givenTypes(one, this.#decorators).values()];
      return inner.some((given) => this.#leadsToRule(given, seen));
    });
  }

  #build(type: Form['type']): Record<string, unknown> {
    try {
      return new type() as Record<string, unknown>;
    } catch (error) {
      const message = `A form is built without arguments, which fails: ${messageOf(error)}. Remove its constructor.`;
      this.mistakes.push({ code: this.#severity, member: type.name, message });
      return {};
    }
  }

  #shapeOf(clues: Clues): Shape {
    const { declarations, rules, defaultValue, declared } = clues;
    const looksLikeArray =
      Array.isArray(defaultValue) || rules.some(demandsArray) || declarations.some((it) => it.each);
    if (declared ? declared !== Array : !looksLikeArray) return this.#valueShape(clues);

    // A list is replaced as a whole, so its elements are never partial.
    const ofEach = rules.filter((rule) => rule.each);
    const element = this.#valueShape({
      ...clues,
      rules: ofEach,
      declared: undefined,
      isPartial: false,
    });
    const list = { kind: 'array', element, mayNest: declarations.some(isNested) } as const;
    return ofEach.some(demandsArray) ? { kind: 'array', element: list } : list;
  }

  #valueShape(clues: Clues): Shape {
    const { given, declared } = clues;
    if (given?.foreign) {
      return this.#foreignShape(clues, given) ?? this.#shapeOfType(clues, declared);
    }
    if (given && !given.type) {
      return this.#unusable(clues, 'Its @Type() returns undefined. Look for a circular import.');
    }
    return this.#shapeOfType(clues, given ? given.type : declared);
  }

  /** Nothing where class-transformer's `@Type` names no type that can be bound. */
  #foreignShape(clues: Clues, { type, foreign, isDynamic }: GivenType): Shape | undefined {
    if (!type) {
      const message = isDynamic
        ? 'Foyer ignores a @Type() that depends on the data. Use its option discriminator.'
        : 'Its @Type() returns undefined. Look for a circular import.';
      return void this.#doubt(clues, message);
    }
    const outer = this.#severity;
    if (type !== clues.declared) this.#severity = 'doubtful-form';
    try {
      if (!foreign?.discriminator) return this.#knownShape(type, clues.isPartial);
      const { property, subTypes } = foreign.discriminator;
      const forms = new Map(subTypes.map(({ name, value }) => [name, this.read(value, false)]));
      const variants = { property, forms, keepsProperty: !!foreign.keepDiscriminatorProperty };
      return { kind: 'object', form: { ...this.read(type as Class, false), variants } };
    } finally {
      this.#severity = outer;
    }
  }

  #shapeOfType(clues: Clues, type: DeclaredType | undefined): Shape {
    if (!type || type === Object) return this.#inferredShape(clues);
    const shape = this.#knownShape(type, clues.isPartial);
    if (shape) return shape;
    if (clues.transform) return { kind: 'unknown' };
    return this.#unusable(
      clues,
      `A request cannot be bound to a ${type.name}. Use a string, number, boolean, Date, bigint, ` +
        'Upload, a class whose fields have class-validator rules, or an array of one of these.',
    );
  }

  #knownShape(type: DeclaredType, isPartial: boolean): Shape | undefined {
    const kind = scalarKindOf(type);
    if (kind) return { kind };
    if (this.hasFields(type as Class)) {
      return { kind: 'object', form: this.read(type as Class, isPartial) };
    }
    return type === Upload ? { kind: 'upload' } : undefined;
  }

  #inferredShape(clues: Clues): Shape {
    if (clues.declarations.some(isNested)) {
      const cure = 'Add @Type(() => TheClass).';
      return this.#unusable(clues, `TypeScript records no class for this nested field. ${cure}`);
    }
    const kind = kindOfRules(clues.rules) ?? kindOfValues([clues.defaultValue].flat());
    return { kind: kind ?? 'unknown' };
  }

  #doubt({ owner, name }: Pick<Clues, 'owner' | 'name'>, message: string): void {
    this.mistakes.push({ code: 'doubtful-form', member: `${owner.name}.${name}`, message });
  }

  #unusable({ owner, name }: Clues, message: string): Shape {
    this.mistakes.push({ code: this.#severity, member: `${owner.name}.${name}`, message });
    return { kind: 'unknown' };
  }
}
