import type { Origin } from '../model/origin.js';
import { extensionOf, type RoutePattern, type WholeRegex } from '../model/patterns.js';
import { messageOf, type Problems } from '../model/problems.js';
import type { Route } from '../model/routes.js';
import { Capturers } from './capturers.js';
import {
  bothSlashSpellings,
  expandPath,
  unnamedRest,
  wildcardMark,
  withoutFinalSlash,
} from './path-syntax.js';
import { SegmentTree, type Visitor } from './segment-tree.js';
import { Slot, type Entry } from './slot.js';

/** Routes by the paths that they match, so that a lookup's cost does not grow with their number. */
export class RouteIndex {
  /** Fixed paths on which a final slash makes no difference, without that slash. */
  readonly #fixed = new Map<string, Slot>();
  /** The others in each spelling: `/`, and those of which an exact pattern takes one spelling. */
  readonly #exact = new Map<string, Slot>();
  readonly #tree = new SegmentTree();
  readonly #regexes = new Map<string, { regex: WholeRegex; slot: Slot }>();
  readonly #segments = new Map<string, Slot>();
  readonly #extensions = new Map<string, Slot>();
  readonly fallback = new Slot();
  /** Whether a request's `action` can matter at all. */
  readonly hasActions: boolean;
  readonly #regexOrder: readonly { regex: WholeRegex; slot: Slot }[];

  constructor(routes: readonly Route[], problems: Problems) {
    for (const path of exactPathsOf(routes).flatMap(bothSlashSpellings)) slotIn(this.#exact, path);
    const capturers = new Capturers();
    for (const route of routes) {
      for (const { value: pattern, origin } of route.patterns) {
        const entry = { route, pattern, origin };
        if (pattern.kind === 'path') this.#addPath(entry, pattern.path, capturers, problems);
        else this.#slotFor(pattern).add(entry, problems);
      }
    }
    this.hasActions = routes.some((route) => route.action);
    // The longer expression is tried first, so that the order of declaration does not matter.
    this.#regexOrder = [...this.#regexes]
      .sort(([a], [b]) => b.length - a.length || (a < b ? -1 : 1))
      .map(([, indexed]) => indexed);
  }

  /** Visits the slots that may match, best first, until one ends the search. The default is left out. */
  visit(path: string, visitor: Visitor): boolean {
    const exact = this.#fixed.get(withoutFinalSlash(path)) ?? this.#exact.get(path);
    if (exact && visitor.consider(exact)) return true;

    if (this.#tree.visitWhole(path, 1, visitor)) return true;
    if (this.#tree.visitPrefixes(segmentsOf(path), visitor)) return true;
    for (const { regex, slot } of this.#regexOrder) {
      if (regex.exec(path) && visitor.consider(slot)) return true;
    }

    const bySegment = this.#segments.get(path.slice(path.lastIndexOf('/') + 1));
    if (bySegment && visitor.consider(bySegment)) return true;
    const byExtension = this.#extensions.get(extensionOf(path) ?? '');
    return byExtension !== undefined && visitor.consider(byExtension);
  }

  #slotFor(pattern: Exclude<RoutePattern, { kind: 'path' }>): Slot {
    switch (pattern.kind) {
      case 'exact':
        return slotIn(this.#exact, pattern.path);
      case 'root':
        return slotIn(this.#exact, '/');
      case 'prefix':
        return this.#tree.slotFor([...segmentsOf(pattern.prefix), wildcardMark]);
      case 'segment':
        return slotIn(this.#segments, pattern.name);
      case 'extension':
        return slotIn(this.#extensions, pattern.extension);
      case 'default':
        return this.fallback;
      case 'regex': {
        const { regex } = pattern;
        const indexed = this.#regexes.get(regex.source) ?? { regex, slot: new Slot() };
        this.#regexes.set(regex.source, indexed);
        return indexed.slot;
      }
    }
  }

  #slotsOfFixed(path: string): Slot[] {
    if (!this.#exact.has(path)) return [slotIn(this.#fixed, withoutFinalSlash(path))];
    return bothSlashSpellings(path).map((spelling) => slotIn(this.#exact, spelling));
  }

  #addPath(entry: Entry, path: string, capturers: Capturers, problems: Problems): void {
    const { route, pattern, origin } = entry;
    try {
      for (const expansion of expandPath(path)) {
        // A final `/*` ranks as a prefix even where nothing follows it.
        if (path.endsWith('/*') && !expansion.names.includes(unnamedRest)) continue;
        if (expansion.names.length > 0) {
          const capture = capturers.for(expansion);
          this.#tree
            .slotFor(segmentsOf(expansion.shape))
            .add({ route, pattern, origin, capture }, problems);
          continue;
        }
        for (const slot of this.#slotsOfFixed(expansion.shape)) slot.add(entry, problems);
      }
    } catch (error) {
      reportBadPath(path, error, origin, problems);
    }
  }
}

function exactPathsOf(routes: readonly Route[]): string[] {
  const paths = ['/'];
  for (const { patterns } of routes) {
    for (const { value } of patterns) {
      if (value.kind === 'exact') paths.push(value.path);
    }
  }
  return paths;
}

function reportBadPath(path: string, error: unknown, origin: Origin, problems: Problems): void {
  const cause = messageOf(error).replace(/: \S*; visit .*/, '');
  const message = `"${path}" is not a path: ${cause}. Write a parameter as :name, an optional part as {/:name} and the rest of a path as /*name.`;
  problems.add('bad-path', origin, message);
}

function slotIn(slots: Map<string, Slot>, key: string): Slot {
  const slot = slots.get(key) ?? new Slot();
  slots.set(key, slot);
  return slot;
}

function segmentsOf(path: string): string[] {
  return path.length <= 1 ? [] : withoutFinalSlash(path).slice(1).split('/');
}
