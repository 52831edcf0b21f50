import type { Route } from '../model/routes.js';
import type { Visitor } from './segment-tree.js';
import { paramsFor, type Entry, type Slot } from './slot.js';

/** Picks the route for one request from the slots that it is shown, best first. */
export class RouteSearch implements Visitor {
  winner: Entry | undefined;
  params: Record<string, string> | undefined;
  /** The routes on the path that answer other methods. */
  others: Route[] | undefined;
  /** The path has routes by action, and none for this action. */
  isUnknownAction = false;

  constructor(
    private readonly method: string,
    private readonly path: string,
    private readonly action: string | undefined,
  ) {}

  consider(slot: Slot): boolean {
    const byAction = this.action !== undefined && slot.hasActions;
    const entries = slot.withAction(byAction ? this.action : undefined);
    if (entries.length === 0 && byAction) {
      this.isUnknownAction = slot.entries.some((entry) => paramsFor(entry, this.path));
      return this.isUnknownAction;
    }

    let isClaimed = false;
    for (const entry of entries) {
      const params = paramsFor(entry, this.path);
      if (!params) continue;
      const methods = entry.route.methods?.value;
      const isExact = !methods || methods.includes(this.method);
      if (isExact || (this.method === 'HEAD' && !this.winner && methods.includes('GET'))) {
        this.winner = entry;
        this.params = params;
        if (isExact) return true;
      } else {
        (this.others ??= []).push(entry.route);
        // As in Java, a servlet keeps its paths for the methods that it does not answer too.
        isClaimed ||= entry.route.source === 'servlet';
      }
    }
    return isClaimed || this.winner !== undefined;
  }
}
