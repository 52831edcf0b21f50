// What the controls share that name a class of the application: policies and filters.
import { demandParentheses } from '../decorators/misuse.js';
import type { ClassOrMethodDecorator } from '../decorators/records.js';
import type { Provider, Runtime } from '../kernel/compiled-model.js';
import { hasMethod, lineageOf, type Class } from '../model/classes.js';
import type { Control, ControlChange, ControlKind } from '../model/controls.js';
import type { Origin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { XmlElement } from '../xml/element.js';
import { text } from '../xml/values.js';
import { controlDecorator } from './decorator.js';
import { changeBy, isRemoval } from './elements.js';

export interface ClassControl extends Control {
  readonly type: Class;
}

type Make = (type: Class, origin: Origin) => ClassControl;

/** The decorator `name`, which was called with `types` and takes one class. */
export function decoratorForClass(
  name: string,
  site: Origin,
  types: readonly unknown[],
  make: Make,
): ClassOrMethodDecorator {
  if (typeof types[0] !== 'function') demandParentheses(name, types);
  return controlDecorator(name, site, (given) => {
    const type = given.class(...types);
    return type ? [make(type, given.origin)] : [];
  });
}

export const classElement = { attributes: ['class', 'remove'] };

/** An element adds to the controls of other classes. A removal that names no class takes all. */
export function readClassElement(
  element: XmlElement,
  kind: ControlKind<ClassControl>,
  make: Make,
): ControlChange<ClassControl>[] {
  if (isRemoval(element) && !element.attributes.has('class')) {
    return [changeBy(element, kind, () => [])];
  }
  const name = element.requiredAttribute('class', text);
  if (!name) return [];
  const link: ControlChange<ClassControl>['link'] = (find) => {
    const type = find(name);
    if (!type) return undefined;
    const read = (): ClassControl[] => [make(type, element.origin)];
    return changeBy(element, kind, read, (control) => control.type === type);
  };
  return [{ kind, adds: [], link }];
}

/** A class that both a path and a route name runs once. */
export function oncePerClass(controls: readonly ClassControl[]): ClassControl[] {
  return controls.filter(
    (control) => controls.find(({ type }) => type === control.type) === control,
  );
}

export function checkHasMethod(
  controls: readonly Pick<ClassControl, 'type' | 'origin'>[],
  method: string,
  parameters: string,
  problems: Problems,
): void {
  const asField = new RegExp(`\\b${method}\\s*=`);
  for (const { type, origin } of controls) {
    const hasField = lineageOf(type).some((link) => asField.test(String(link)));
    if (hasMethod(type, method) || hasField) continue;
    const message = `${type.name} has no method ${method}(${parameters}). Add it, or name another class.`;
    problems.add('unknown-method', origin, message);
  }
}

/** Gives each control's instance: a shared one, or the request's own. */
export async function instancesFor(
  controls: readonly ClassControl[],
  { services }: Runtime,
): Promise<(control: ClassControl) => Provider> {
  const providers = new Map<Class, Provider>();
  for (const { type } of controls) {
    if (!providers.has(type)) providers.set(type, await services.provider(type));
  }
  return ({ type }) => providers.get(type) as Provider;
}
