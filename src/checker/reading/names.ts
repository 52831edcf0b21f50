import { stepsOf } from '../../binding/nest.js';
import { lineageOf, type Class } from '../../model/classes.js';
import { isDisabled } from '../../model/controls.js';
import { addTo } from '../../model/groups.js';
import type { Handler } from '../../model/handlers.js';
import type { Model } from '../../model/model.js';
import { Problems } from '../../model/problems.js';
import type { Route } from '../../model/routes.js';
import { expandPath } from '../../routing/path-syntax.js';
import type { Form, Shape } from '../../validation/form.js';
import { valuesOfMessages } from './message-values.js';

/** For each path of a route, the parameters that it needs. */
export type Paths = readonly (readonly string[])[];

export interface RoutedClass {
  readonly methods: readonly string[];
  readonly paths: ReadonlyMap<string, Paths>;
}

/** What views and code may name in an application as it is deployed. */
export interface Names {
  /** By the ids of routes and of named URLs. */
  readonly links: ReadonlyMap<string, Paths>;
  readonly classes: readonly RoutedClass[];
  /**
   * By route id, with `.` between steps, `#` for an index and `*` for any rest. The list is empty
   * where a route declares no field, and so may read any.
   */
  readonly fields: ReadonlyMap<string, readonly string[]>;
  /** By route id, the outermost fields that a POST must send. */
  readonly requiredFields: ReadonlyMap<string, readonly string[]>;
  readonly urls: readonly string[];
  readonly messages: readonly string[];
  /** By message id, for those that need values. */
  readonly messageValues: ReadonlyMap<string, readonly string[]>;
  readonly tagLibraries: readonly string[];
}

export async function namesIn(model: Model): Promise<Names> {
  const byId = new Map<string, Route[]>();
  for (const route of model.routes) addTo(byId, route.id, route);
  const urls = [...model.urls.keys()];
  const links = new Map<string, Paths>(urls.map((name) => [name, [[]]]));
  const fields = new Map<string, readonly string[]>();
  const requiredFields = new Map<string, readonly string[]>();
  for (const [id, routes] of byId) {
    const own = [...new Set((await Promise.all(routes.map(fieldsOf))).flat())];
    links.set(id, pathsOf(routes));
    fields.set(id, own);
    requiredFields.set(id, await requiredAmong(own, routes));
  }
  return {
    links,
    classes: classesOf(model.routes),
    fields,
    requiredFields,
    urls,
    messages: [...new Set(model.messages.map(({ id }) => id))],
    messageValues: valuesOfMessages(model.messages),
    tagLibraries: [...model.viewHelpers.keys()],
  };
}

/** Whether a control of this name fills one of the fields, or holds some. */
export function takesField(fields: readonly string[], name: string): boolean {
  const steps = stepsOf(name).map((step) => (/^\d*$/.test(step) ? '#' : step));
  const path = steps.join('.');
  const fits = (field: string): boolean =>
    field.endsWith('*') ? path.startsWith(field.slice(0, -1)) : `${field}.`.startsWith(`${path}.`);
  return fields.length === 0 || fields.some(fits);
}

export function sourceOf({ type, method, isStatic }: Handler): string {
  return String(Reflect.get(isStatic ? type : type.prototype, method));
}

function pathsOf(routes: readonly Route[]): Paths {
  const enabled = routes.filter(({ controls }) => !isDisabled(controls));
  const patterns = (enabled.length > 0 ? enabled : routes).flatMap((route) => route.patterns);
  const paths = patterns.flatMap(({ value }) =>
    value.kind === 'path' ? expandPath(value.path).map(({ names }) => names) : [[]],
  );
  return paths.length === 0 || paths.some((names) => names.length === 0) ? [[]] : paths;
}

function classesOf(routes: readonly Route[]): RoutedClass[] {
  const byClass = new Map<Class, Map<string, Route[]>>();
  for (const route of routes) {
    const owner = route.declaredBy ?? route.handler;
    if (!owner) continue;
    const byMethod = byClass.get(owner.type) ?? new Map<string, Route[]>();
    addTo(byMethod, owner.method, route);
    byClass.set(owner.type, byMethod);
  }
  return Array.from(byClass, ([type, byMethod]) => ({
    methods: lineageOf(type).flatMap((link) => Object.getOwnPropertyNames(link.prototype)),
    paths: new Map(Array.from(byMethod, ([method, own]) => [method, pathsOf(own)])),
  }));
}

async function fieldsOf({ handler, rules, action }: Route): Promise<string[]> {
  if (!handler?.form) return [];
  const { describeForm } = await import('../../validation/describe.js');
  const form = describeForm(handler.form, new Problems());
  if (form.fields.length === 0 || form.isList) return [];
  const read = sourceOf(handler).matchAll(/\bparameter\(\s*(['"`])(.+?)\1/g);
  const others = [
    ...handler.arguments.flatMap((argument) => ('name' in argument ? argument.name : [])),
    ...[...handler.rules, ...rules].map(({ parameter }) => stepsOf(parameter).join('.')),
    ...Array.from(read, ({ 2: name = '' }) => name),
    ...(action ? ['action'] : []),
  ];
  return [...fieldsOfForm(form, []), ...others.flatMap((name) => [name, `${name}.#`])];
}

async function requiredAmong(
  fields: readonly string[],
  routes: readonly Route[],
): Promise<string[]> {
  const [route, other] = routes;
  if (!route || other || fields.length === 0 || !route.methods?.value.includes('POST')) return [];
  const { describeInputs } = await import('../../validation/inputs/describe.js');
  const inputs = await describeInputs(route, 'post');
  const inPath = pathsOf(routes).flat();
  return fields.filter(
    (name) => !name.includes('.') && !inPath.includes(name) && inputs.inputAt([name]).required,
  );
}

function fieldsOfForm(form: Form, around: readonly Form[]): string[] {
  if (around.includes(form) || form.fields.length === 0) return ['*'];
  return [form, ...(form.variants?.forms.values() ?? [])]
    .flatMap(({ fields }) => fields)
    .filter(({ isComputed }) => !isComputed)
    .flatMap(({ name, shape }) => endingsOf(shape, [...around, form]).map((end) => name + end));
}

function endingsOf(shape: Shape, around: readonly Form[]): string[] {
  if (shape.kind === 'unknown') return ['', '.*'];
  if (shape.kind === 'object') return fieldsOfForm(shape.form, around).map((name) => `.${name}`);
  if (shape.kind !== 'array') return [''];
  const endings = endingsOf(shape.element, around);
  return [...(endings.includes('') ? [''] : []), ...endings.map((ending) => `.#${ending}`)];
}
