import type { Layer } from '../model/layer.js';
import type { Origin, Sourced } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { XmlElement } from '../xml/element.js';
import type { MappingPattern } from './web-app/url-patterns.js';

export interface DialectContext {
  /** To be filled with what the file says. */
  readonly layer: Layer;
  readonly problems: Problems;
  /** The application's folder. */
  readonly root: string;
  /** What extensions add to the classes that a `web.xml` may name. */
  readonly javaClasses: JavaClasses;
  /**
   * Has a file below the root (a leading slash is allowed) read as a further layer, and gives that
   * layer, which may not be filled yet. No file is read twice. Gives nothing, after reporting the
   * problem, if the file lies outside the root.
   */
  include(file: string, origin: Origin): Layer | undefined;
}

/** Reads one kind of file, given its root element. */
export type Dialect = (root: XmlElement, context: DialectContext) => void;

/** A servlet or a filter of a `web.xml`, with the patterns to which it is mapped. */
export interface ComponentDeclaration {
  readonly name: string;
  readonly parameters: ReadonlyMap<string, Sourced<string>>;
  readonly patterns: readonly MappingPattern[];
  readonly origin: Origin;
}

/** Does what a class of the original frameworks did, so that their descriptors load unchanged. */
export type JavaClass = (declaration: ComponentDeclaration, context: DialectContext) => void;

/** By their full names. */
export interface JavaClasses {
  readonly servlets?: Readonly<Record<string, JavaClass>>;
  readonly filters?: Readonly<Record<string, JavaClass>>;
}
