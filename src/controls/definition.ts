import type { ControlStep, Lookups, Runtime } from '../kernel/compiled-model.js';
import type { Class } from '../model/classes.js';
import type { Control, ControlChange, ControlKind, PathControls } from '../model/controls.js';
import type { Model } from '../model/model.js';
import type { Problems } from '../model/problems.js';
import type { XmlElement } from '../xml/element.js';
import type { ElementRule } from '../xml/grammar.js';

/** All that Foyer knows of one kind of control. Its decorator stands beside it. */
export interface ControlDefinition<C extends Control = Control> extends ControlKind<C> {
  /** The attributes that it adds to `<request>`. */
  readonly attributes?: readonly string[];
  /** The elements that it adds below `<request>` and `<path>`. */
  readonly elements?: Readonly<Record<string, ElementRule>>;
  /** Reads those attributes and elements of their holder. */
  read?(holder: XmlElement, problems: Problems): ControlChange<C>[];
  /** The classes that the container will have to build for it. */
  classesOf?(control: C): readonly Class[];
  /** Controls that the model's own imply, if it has any of this kind. */
  addedPaths?(controls: readonly C[], model: Model): PathControls[];
  /** Reports mistakes in the model's controls of this kind, if it has any. */
  check?(controls: readonly C[], lookups: Lookups, problems: Problems): void;
  /** Makes the step for the model's controls of this kind, which may be none. It runs again at each reload. */
  start(controls: readonly C[], runtime: Runtime): ControlStep<C> | Promise<ControlStep<C>>;
}
