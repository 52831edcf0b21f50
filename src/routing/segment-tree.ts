import { none } from '../model/groups.js';
import { parameterMark, wildcardMark } from './path-syntax.js';
import { Slot } from './slot.js';

export interface Visitor {
  /** Whether the search is over. */
  consider(slot: Slot): boolean;
}

interface Branch<T> {
  readonly shape: string;
  readonly child: T;
}

/** More literal text first. The rest only makes the order independent of declaration. */
function bySpecificity({ shape: a }: Branch<unknown>, { shape: b }: Branch<unknown>): number {
  return literalLength(b) - literalLength(a) || (a < b ? -1 : 1);
}

function literalLength(shape: string): number {
  return shape.replaceAll(parameterMark, '').replaceAll(wildcardMark, '').length;
}

function childIn<T>(branches: readonly Branch<T>[], shape: string): T | undefined {
  return branches.find((other) => other.shape === shape)?.child;
}

function withBranch<T>(branches: readonly Branch<T>[], branch: Branch<T>): readonly Branch<T>[] {
  return branches.concat(branch).sort(bySpecificity);
}

/** Paths with parameters and prefixes, by segment, so that a lookup visits only likely routes. */
export class SegmentTree {
  /** Most trees have at most one literal segment below them, and a map is larger than a tree. */
  #firstLiteral: string | undefined;
  #belowFirstLiteral: SegmentTree | undefined;
  #moreLiterals: Map<string, SegmentTree> | undefined;
  /** For a segment that is one parameter, which is the most common and the least specific. */
  #any: SegmentTree | undefined;
  /** For segments that mix text and parameters. */
  #variables: readonly Branch<SegmentTree>[] = none;
  /** What takes the rest of the path from here. */
  #rests: readonly Branch<Slot>[] = none;
  #end: Slot | undefined;

  /** `segments` are those of an expansion's shape. */
  slotFor(segments: readonly string[]): Slot {
    const [segment, ...further] = segments;
    if (segment === undefined) return (this.#end ??= new Slot());
    if (segment.includes(wildcardMark)) return this.#restFor(segments.join('/'));
    if (segment === parameterMark) return (this.#any ??= new SegmentTree()).slotFor(further);
    if (segment.includes(parameterMark)) return this.#variableFor(segment).slotFor(further);
    return (this.#below(segment) ?? this.#addLiteral(segment)).slotFor(further);
  }

  /**
   * Visits the slots that take the whole path from `start` on, less a final slash: a literal
   * before a parameter, until one ends the search.
   */
  visitWhole(path: string, start: number, visitor: Visitor): boolean {
    if (start >= path.length) return this.#end !== undefined && visitor.consider(this.#end);
    const slash = path.indexOf('/', start);
    const end = slash === -1 ? path.length : slash;
    const literal = this.#belowFirstLiteral && this.#below(path.slice(start, end));
    if (literal?.visitWhole(path, end + 1, visitor)) return true;
    for (let index = 0; index < this.#variables.length; index++) {
      if (this.#variables[index]?.child.visitWhole(path, end + 1, visitor)) return true;
    }
    return this.#any !== undefined && this.#any.visitWhole(path, end + 1, visitor);
  }

  /** Visits the slots that take some of the segments as a prefix, the longest first. */
  visitPrefixes(segments: readonly string[], visitor: Visitor): boolean {
    const levels: SegmentTree[][] = [[this]];
    for (const segment of segments) {
      const next = levels[0]?.flatMap((tree) => tree.#childrenFor(segment)) ?? [];
      if (next.length === 0) break;
      levels.unshift(next);
    }
    return levels.flat().some((tree) => tree.#rests.some(({ child }) => visitor.consider(child)));
  }

  #below(literal: string): SegmentTree | undefined {
    return literal === this.#firstLiteral
      ? this.#belowFirstLiteral
      : this.#moreLiterals?.get(literal);
  }

  #addLiteral(literal: string): SegmentTree {
    const child = new SegmentTree();
    if (this.#belowFirstLiteral) {
      (this.#moreLiterals ??= new Map()).set(literal, child);
    } else {
      this.#firstLiteral = literal;
      this.#belowFirstLiteral = child;
    }
    return child;
  }

  #restFor(shape: string): Slot {
    const known = childIn(this.#rests, shape);
    if (known) return known;
    const child = new Slot();
    this.#rests = withBranch(this.#rests, { shape, child });
    return child;
  }

  #variableFor(shape: string): SegmentTree {
    const known = childIn(this.#variables, shape);
    if (known) return known;
    const child = new SegmentTree();
    this.#variables = withBranch(this.#variables, { shape, child });
    return child;
  }

  #childrenFor(segment: string): SegmentTree[] {
    const literal = this.#below(segment);
    const variables = this.#variables.map(({ child }) => child);
    return [literal, ...variables, this.#any].filter((child) => child !== undefined);
  }
}
