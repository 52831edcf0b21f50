import type { Control, ControlChange } from '../controls.js';
import type { RequestChange } from '../layer.js';
import type { Problems } from '../problems.js';
import type { ClassNames } from './class-names.js';
import { historyOf, record, type Draft } from './drafts.js';

/** Leaves out a change that names a missing class, which is reported. */
export function linkChanges(changes: readonly ControlChange[], names: ClassNames): ControlChange[] {
  return changes.flatMap((change) => {
    if (!change.link) return change;
    return change.link(({ value, origin }) => names.find(value, origin)?.type) ?? [];
  });
}

/** What a `ref` states replaces what was there: the only way to loosen a guard. */
export function replaceControls(draft: Draft, request: RequestChange, isClassRef: boolean): void {
  const { controls: changes = [], rules = [] } = request;
  const stays = (control: Control): boolean =>
    !changes.some((change) => replaces(change, control, isClassRef));
  const asked = ownedBy(draft, changes).map((one) =>
    isClassRef ? { ...one, ofClass: true } : one,
  );
  const earlier = historyOf(draft).demands.filter((demand) => !('kind' in demand) || stays(demand));
  draft.controls = [...draft.controls.filter(stays), ...asked];
  record(draft, { demands: [...earlier, ...asked.filter(({ loosens }) => !loosens), ...rules] });
  draft.isOpened ||= changes.some(({ opens }) => opens);
}

/** A removal that finds nothing leaves in place what the operator believes to be gone. */
export function warnOfIdleRemovals(
  drafts: readonly Draft[],
  { controls: changes = [], name }: RequestChange,
  problems: Problems,
): void {
  if (drafts.length === 0) return;
  for (const change of changes) {
    const hasIt = ({ controls }: Draft): boolean =>
      controls.some((one) => replaces(change, one, false));
    if (!change.removal || drafts.some(hasIt)) continue;
    const message = `"${name}" has no such control to remove. "foyer explain" shows what it has. A control of a <path> cannot be removed here.`;
    problems.add('no-effect', change.removal, message);
  }
}

/** Everything but `ref` adds to the controls that a route has. */
export function addControls(draft: Draft, request: RequestChange, problems: Problems): void {
  const { controls: changes, origin } = request;
  if (!changes) return;
  const asked = ownedBy(draft, changes);
  const triesToLoosen =
    asked.some(({ loosens }) => loosens) ||
    changes
      .filter(({ adds }) => adds.length === 0)
      .some((change) => draft.controls.some((control) => replaces(change, control, false)));
  if (triesToLoosen) {
    const message = `The guards of "${draft.id}" stay, since only ref can loosen one. Write <request ref="${draft.id}"> to do that.`;
    problems.add('no-effect', origin, message);
  }
  draft.controls = draft.controls.concat(asked.filter(({ loosens }) => !loosens));
  draft.isOpened ||= changes.some(({ opens }) => opens);
}

/** What is asked of a decorated route is its handler's, as its decorators' controls are. */
function ownedBy({ id, source, handler }: Draft, changes: readonly ControlChange[]): Control[] {
  const owner = source === 'decorator' && handler ? handler.name : id;
  // A spread that adds a field would give each control a hidden class of its own.
  return changes.flatMap(({ adds }) => adds).map((one) => Object.assign({}, one, { owner }));
}

function replaces(change: ControlChange, control: Control, isClassRef: boolean): boolean {
  return change.kind === control.kind && (change.replaces?.(control, isClassRef) ?? true);
}
