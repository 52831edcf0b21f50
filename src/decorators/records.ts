import { isDeepStrictEqual } from 'node:util';
import '../packages.cjs'; // for reflect-metadata
import { nameOf, type Class } from '../model/classes.js';
import type { Control } from '../model/controls.js';
import type { FormBinding, ParameterRule } from '../model/handlers.js';
import { inMember, type Origin, type Sourced } from '../model/origin.js';
import { declareClass } from './declarations.js';

export interface MappingRecord {
  readonly path?: string;
  readonly methods?: readonly string[];
  readonly action?: string;
  readonly id?: string;
  readonly origin: Origin;
}

export type ArgumentRecord =
  | { readonly kind: 'param' | 'query' | 'header'; name: string; type: object | undefined }
  | { readonly kind: 'upload'; name: string }
  | { readonly kind: 'own'; source: unknown; site: Origin }
  | { readonly kind: 'body' | 'user' };

/** As they were given, and not yet checked. */
export interface CatchRecord {
  readonly type: Class;
  readonly options: { readonly global?: boolean } | undefined;
  readonly origin: Origin;
}

/** What the decorators on one class or one method said. */
export class Decorations {
  readonly mappings: MappingRecord[] = [];
  readonly controls: Control[] = [];
  /** What is wrong with the arguments of those decorators, for start-up to report. */
  readonly mistakes: Sourced<string>[] = [];
  /** What those decorators were given and ignore, for start-up to warn of. */
  readonly doubts: Sourced<string>[] = [];
  readonly crossOrigins: Sourced<readonly string[]>[] = [];
  readonly forms: FormBinding[] = [];
  readonly rules: ParameterRule[] = [];
  readonly arguments = new Map<number, ArgumentRecord>();
  readonly catches: CatchRecord[] = [];
  readonly filters: Sourced<string>[] = [];
  listener: Origin | undefined;
  healthCheck: Origin | undefined;
}

export type ClassOrMethodDecorator = ClassDecorator & MethodDecorator;

/** By a class, for itself and its static members, or by its prototype. */
const records = new WeakMap<object, Map<string | undefined, Decorations>>();
const decoratedInStandardWay = new WeakSet<object>();

export function recordFor(target: object, member: string | symbol | undefined): Decorations {
  const members = records.get(target) ?? new Map<string | undefined, Decorations>();
  const name = member?.toString();
  const decorations = members.get(name) ?? new Decorations();
  records.set(target, members.set(name, decorations));
  return decorations;
}

/** Notes what a decorator on a class, a member or one of its parameters ignores. */
export function recordDoubts(
  target: object,
  member: string | symbol | undefined,
  doubts: readonly string[],
): void {
  if (doubts.length === 0) return;
  const origin = { member: memberNameOf(target, member) };
  recordFor(target, member).doubts.push(...doubts.map((value) => ({ value, origin })));
}

function memberNameOf(target: object, member: string | symbol | undefined): string {
  const name = nameOf((typeof target === 'function' ? target : target.constructor) as Class);
  return member === undefined ? name : `${name}.${String(member)}`;
}

/** A decorator that only records, with the origin completed by the member's name. */
export function recorder(
  site: Origin,
  record: (decorations: Decorations, origin: Origin) => void,
  doubts: readonly string[] = [],
): ClassOrMethodDecorator {
  return (target: object, member?: string | symbol | DecoratorContext): void => {
    if (typeof member === 'object') {
      if (target) decoratedInStandardWay.add(target);
      return;
    }
    if (member === undefined) declareClass(target, site);
    record(recordFor(target, member), inMember(site, memberNameOf(target, member)));
    recordDoubts(target, member, doubts);
  };
}

export function ownDecorations(target: object, member?: string): Decorations | undefined {
  return records.get(target)?.get(member);
}

/** Whether every decorator of a member is one that does nothing there. */
export function holdsOnlyDoubts(decorations: Decorations | undefined): boolean {
  return isDeepStrictEqual({ ...decorations, doubts: [] }, { ...new Decorations() });
}

/** What a class says of itself and of its instances' members, without its bases. */
export function allOwnDecorations(type: Class): Decorations[] {
  const { prototype } = type;
  const ofMembers = decoratedMembers(prototype).map((name) => ownDecorations(prototype, name));
  return [ownDecorations(type), ...ofMembers].filter((own) => own !== undefined);
}

export function decoratedMembers(target: object): string[] {
  return [...(records.get(target)?.keys() ?? [])].filter((name) => name !== undefined);
}

/** Whether the class was compiled without `experimentalDecorators`. */
export function usesStandardDecorators(type: Class): boolean {
  const members = Object.values(Object.getOwnPropertyDescriptors(type.prototype));
  return members.some(({ value }) => decoratedInStandardWay.has(value));
}
