import type { Layer } from '../model/layer.js';
import type { Origin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { XmlElement } from '../xml/element.js';

export interface DialectContext {
  /** To be filled with what the file says. */
  readonly layer: Layer;
  readonly problems: Problems;
  /** The application's folder. */
  readonly root: string;
  /**
   * Has a file below the root (a leading slash is allowed) read as a further layer, and gives that
   * layer, which may not be filled yet. No file is read twice. Gives nothing, after reporting the
   * problem, if the file lies outside the root.
   */
  include(file: string, origin: Origin): Layer | undefined;
}

/** Reads one kind of file, given its root element. */
export type Dialect = (root: XmlElement, context: DialectContext) => void;
