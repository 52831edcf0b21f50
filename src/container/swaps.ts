import type { Class } from '../model/classes.js';
import type { Problems } from '../model/problems.js';
import type { Bindings } from './bindings.js';
import type { Swap } from './replacements.js';

/** The swaps of one application. Services outlive a reload, so the first set is final. */
export class Swaps {
  #applied: ReadonlyMap<Class, Swap> | undefined;

  constructor(
    private readonly bindings: Bindings,
    /** A test's own bindings win over the files, which otherwise win over `bind`. */
    private readonly yieldsToBind: boolean,
  ) {}

  async apply(swaps: readonly Swap[], problems: Problems): Promise<void> {
    const wanted = new Map(swaps.map((swap) => [swap.type, swap]));
    if (this.#applied) return refuseChanges(this.#applied, wanted, problems);
    this.#applied = wanted;

    const { bindings } = this;
    if (!this.yieldsToBind) bindings.redirect((type) => wanted.get(type)?.replacement);
    for (const swap of wanted.values()) {
      const { checkReplacement } = await import('./replacements.js');
      checkReplacement(
        swap,
        bindings.classesOf(swap.type).map(({ type }) => type),
        problems,
      );
      if (this.yieldsToBind && bindings.isBoundByUser(swap.type)) continue;
      await bindings.replace(swap.type, swap.replacement);
    }
  }
}

function refuseChanges(
  applied: ReadonlyMap<Class, Swap>,
  wanted: ReadonlyMap<Class, Swap>,
  problems: Problems,
): void {
  for (const [type, { origin }] of new Map([...applied, ...wanted])) {
    const before = applied.get(type)?.replacement;
    const after = wanted.get(type)?.replacement;
    if (before === after) continue;
    const change = after ? `swap ${type.name} for ${after.name}` : `undo the swap of ${type.name}`;
    const message = `A reload cannot ${change}, because the services are already built. Restart the application.`;
    problems.add('needs-restart', origin, message);
  }
}
