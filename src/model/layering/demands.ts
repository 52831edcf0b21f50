import type { Class } from '../classes.js';
import type { Control } from '../controls.js';
import type { Handler, ParameterRule } from '../handlers.js';
import { historyOf, type Draft } from './drafts.js';
import type { References } from './references.js';

type Method = Pick<Handler, 'type' | 'method'>;

/** What `ref` demands of decorated routes, by handler, for every other way to that handler. */
export class Demands {
  readonly #drafts = new Map<Class, Map<string, Set<Draft>>>();

  constructor(
    drafts: readonly Draft[],
    private readonly references: References,
  ) {
    for (const draft of drafts) {
      if (draft.source !== 'decorator' || historyOf(draft).demands.length === 0) continue;
      for (const method of [draft.declaredBy, draft.handler]) {
        if (method) this.#record(method, draft);
      }
    }
  }

  /** Leaves out what came from the route with the id `exceptId`, which has it already. */
  on(
    handler: Method | undefined,
    exceptId?: string,
  ): { controls: Control[]; rules: ParameterRule[] } {
    const drafts = handler && this.#drafts.get(handler.type)?.get(handler.method);
    if (!drafts) return { controls: [], rules: [] };
    const others = [...drafts].filter((draft) => draft.id !== exceptId);
    const demands = others.flatMap((draft) => historyOf(draft).demands);
    return {
      controls: demands.filter((demand) => 'kind' in demand),
      rules: demands.flatMap((demand) => ('kind' in demand ? [] : this.references.rule(demand))),
    };
  }

  #record({ type, method }: Method, draft: Draft): void {
    const byMethod = this.#drafts.get(type) ?? new Map<string, Set<Draft>>();
    byMethod.set(method, (byMethod.get(method) ?? new Set<Draft>()).add(draft));
    this.#drafts.set(type, byMethod);
  }
}
