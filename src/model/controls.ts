import type { Class } from './classes.js';
import type { Origin, Sourced } from './origin.js';
import type { UrlPattern } from './patterns.js';

/** When in a request a control has its turn. */
export const stages = {
  /** Before the session and middleware. Only the controls of a path are known this early. */
  receipt: 0,
  /** Before anyone is identified. Here too, only those of a path. */
  arrival: 1,
  availability: 2,
  connection: 3,
  /** After the cross-site check, for what holds whoever the user is. */
  admission: 4,
  roles: 5,
  policy: 6,
  /** The last before filters, once the request is let in. */
  preparation: 7,
  /** After the body is read, around validation and the handler. */
  body: 8,
  /** Around the handler alone. */
  handler: 9,
} as const;

export type Stage = (typeof stages)[keyof typeof stages];

/** One thing that a decorator or a file asks of a route or a path, such as a role. */
export interface Control {
  readonly kind: ControlKind;
  readonly stage: Stage;
  /** The roles that it names. */
  readonly roles?: readonly string[];
  /** The field of the request that it reads. */
  readonly field?: string;
  /** Set by a decorator of the class or by a `ref` to the class, and not for one method. */
  readonly ofClass?: boolean;
  /** The pattern of the `<path>` that has it. */
  readonly path?: UrlPattern;
  /** Names the handler, route or path that was given it, on whichever way it is met. */
  readonly owner?: string;
  /** It exempts from others of its kind, and so holds only where it is written. */
  readonly loosens?: boolean;
  readonly origin: Origin;
}

/** All that a control can know of a user without asking the application. */
interface RoleHolder {
  readonly roles: readonly string[];
}

/** What layering and the reports ask about controls. Each kind is a file in `controls/`. */
export interface ControlKind<C extends Control = Control> {
  /** Whether it decides who gets in. Reports list the others apart. */
  readonly isGuard: boolean;
  /** Nobody gets in. A `hidden` route is not even found. */
  readonly closes?: 'hidden' | 'refused';
  /** It asks a client without a user to log in. */
  readonly needsUser?: boolean;
  /** It holds until the answer begins, and so also where its route forwards to. */
  readonly followsForwards?: boolean;
  /** The statuses with which it refuses, for `foyer openapi`. */
  readonly statuses: readonly number[];
  describe(control: C): string;
  /** For a cell of `foyer routes`, where `describe` may be long. */
  describeBriefly?(control: C): string;
  /** Follows "no longer behind" in `foyer diff`, where `describe` would not read well. */
  describeLoss?(control: C): string;
  /** Whether all that passes `one` passes `other`. Without this, to lose one opens nothing. */
  implies?(one: C, other: C): boolean;
  /** Whether it lets this user in, where that can be told at once. Views ask this. */
  admits?(control: C, currentUser: () => RoleHolder | undefined): boolean;
  /** Whether, on a method, it takes this control of the method's class away. */
  lifts?(other: Control): boolean;
  /** Which of those that meet on one request apply. By default all do. */
  combine?(controls: readonly C[]): readonly C[];
}

/** What one `<request>` or `<path>` says about one kind of control. */
export interface ControlChange<C extends Control = Control> {
  readonly kind: ControlKind<C>;
  /** Empty if the change only takes away. */
  readonly adds: readonly C[];
  /** The element that asks to remove one, so that there should be one. */
  readonly removal?: Origin;
  /** It says that the route is meant to be open. */
  readonly opens?: boolean;
  /** Whether, under `ref`, it takes the place of a control of its kind. By default it does. */
  replaces?(control: C, isClassRef: boolean): boolean;
  /** Finds the classes that it names. Gives nothing if one is missing, which `find` has reported. */
  link?(find: (name: Sourced<string>) => Class | undefined): ControlChange<C> | undefined;
}

/** Applies to every request and forward whose path matches. */
export interface PathControls {
  readonly pattern: UrlPattern;
  readonly controls: readonly Control[];
  readonly origin: Origin;
}

export function isDisabled(controls: readonly Control[]): boolean {
  return controls.some(({ kind }) => kind.closes === 'hidden');
}

export function admitsNobody(controls: readonly Control[]): boolean {
  return controls.some(({ kind }) => kind.closes !== undefined);
}

/** Asks for the user only where one matters. */
export function admits(
  controls: readonly Control[],
  currentUser: () => RoleHolder | undefined,
): boolean {
  if (admitsNobody(controls)) return false;
  return controls.every((control) => control.kind.admits?.(control, currentUser) ?? true);
}

export function describeControl(control: Control): string {
  return control.kind.describe(control);
}

/** Each once. Of a disabled route, nothing else is worth saying. */
export function describeControls(controls: readonly Control[]): string[] {
  const hiding = controls.filter(({ kind }) => kind.closes === 'hidden');
  return [...new Set((hiding.length > 0 ? hiding : controls).map(describeControl))];
}

/** Those that apply where all these meet, in the order in which a request meets them. */
export function inOrderOfChecking(controls: readonly Control[]): Control[] {
  const distinct = [...new Set(controls)];
  const applying = [...new Set(distinct.map(({ kind }) => kind))].flatMap((kind) => {
    const ofKind = distinct.filter((control) => control.kind === kind);
    return kind.combine?.(ofKind) ?? ofKind;
  });
  // What is guarded after all is not called public.
  const holding = applying.filter(({ kind }) => !kind.lifts || !applying.some(kind.lifts));
  return holding.sort((a, b) => a.stage - b.stage);
}

/** What a forward meets: the controls of its target, and those that follow it from its source. */
export function afterForward(
  source: readonly Control[] | undefined,
  target: readonly Control[],
): readonly Control[] {
  const following = source?.filter(({ kind }) => kind.followsForwards) ?? [];
  return following.length === 0 ? target : inOrderOfChecking([...following, ...target]);
}

/** Prefixes from short to long, extensions, exact paths, and then the route's own. */
export function narrowestLast<C extends Control>(controls: readonly C[]): C[] {
  return controls.toSorted((a, b) => narrownessOf(a.path) - narrownessOf(b.path));
}

function narrownessOf(pattern: UrlPattern | undefined): number {
  if (pattern?.kind === 'prefix') return pattern.prefix.length;
  const beyondPrefixes = 2 ** 20;
  return beyondPrefixes + ['extension', 'exact', undefined].indexOf(pattern?.kind);
}

/** An event of a page meets its guards and the controls of its path, and no more of its route's. */
export function holdsForEvents({ kind, path }: Control): boolean {
  return kind.isGuard || path !== undefined;
}
