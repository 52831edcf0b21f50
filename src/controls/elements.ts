import type { Control, ControlChange, ControlKind } from '../model/controls.js';
import type { XmlElement } from '../xml/element.js';
import { boolean } from '../xml/values.js';

export function isRemoval(element: XmlElement): boolean {
  return element.attribute('remove', boolean)?.value === true;
}

/** What an element says: to remove its namesakes, or to put what `read` gives in their place. */
export function changeBy<C extends Control>(
  element: XmlElement,
  kind: ControlKind<C>,
  read: () => readonly C[],
  isNamesake?: (control: C) => boolean,
): ControlChange<C> {
  if (isRemoval(element)) return { kind, adds: [], replaces: isNamesake, removal: element.origin };
  return { kind, adds: read(), replaces: isNamesake };
}
