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
  const holders = [...model.routes, ...model.pathControls, ...calls];
  const byKind = new Map<ControlKind, Control[]>();
  for (const control of new Set(holders.flatMap(({ controls }) => controls))) {
    addTo(byKind, control.kind, control);
  }
  return byKind;
}

export function withAddedPaths(model: Model): Model {
  const byKind = groupControls(model, []);
  const added = controlDefinitions.flatMap(
    (definition) => definition.addedPaths?.(byKind.get(definition) ?? [], model) ?? [],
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
