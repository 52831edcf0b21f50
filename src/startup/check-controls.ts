// Asks each kind of control about the model's controls of that kind.
import type { Need } from '../container/services.js';
import { controlDefinitions } from '../controls/list.js';
import type { Lookups } from '../kernel/compiled-model.js';
import type { Class } from '../model/classes.js';
import type { Control, ControlKind } from '../model/controls.js';
import { addTo } from '../model/groups.js';
import type { Call } from '../model/handlers.js';
import type { Model } from '../model/model.js';
import type { Problems } from '../model/problems.js';
import { checkGuards } from './check-guards.js';

type ControlsByKind = ReadonlyMap<ControlKind, readonly Control[]>;

export function groupControls(
  model: Model,
  calls: readonly Pick<Call, 'controls'>[],
): ControlsByKind {
  const byKind = new Map<ControlKind, Control[]>();
  for (const control of controlsOf([model.routes, model.pathControls, calls])) {
    addTo(byKind, control.kind, control);
  }
  return byKind;
}

/** Each once. */
function controlsOf(
  holders: readonly (readonly Pick<Call, 'controls'>[])[],
  kind?: ControlKind,
): Set<Control> {
  const found = new Set<Control>();
  for (const list of holders) {
    for (const { controls } of list) {
      for (const control of controls) if (!kind || control.kind === kind) found.add(control);
    }
  }
  return found;
}

export function withAddedPaths(model: Model): Model {
  const holders = [model.routes, model.pathControls];
  const added = controlDefinitions.flatMap(
    (definition) => definition.addedPaths?.([...controlsOf(holders, definition)], model) ?? [],
  );
  return { ...model, pathControls: [...model.pathControls, ...added] };
}

/** The classes that the container will have to build for controls. */
export function needsOfControls(byKind: ControlsByKind): Need[] {
  return [...byKind.values()].flat().flatMap((control) =>
    classesOfControl(control).map((type) => ({
      type,
      origin: control.origin,
      isForRequest: true,
    })),
  );
}

export function classesOfControl(control: Control): readonly Class[] {
  const definition = controlDefinitions.find((one) => one === control.kind);
  return definition?.classesOf?.(control) ?? [];
}

export function checkControls(byKind: ControlsByKind, lookups: Lookups, problems: Problems): void {
  for (const definition of controlDefinitions) {
    const controls = byKind.get(definition);
    if (controls) definition.check?.(controls, lookups, problems);
  }
  checkGuards(lookups, [...byKind.values()].flat(), problems);
}
