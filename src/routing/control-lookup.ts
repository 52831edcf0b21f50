import type { Guard } from '../model/controls.js';
import type { Model } from '../model/model.js';
import { PatternIndex } from './pattern-index.js';
import type { Resolution } from './resolution.js';
import { compileConstraints } from '../servlet/constraints.js';

/** A `client` meets every guard, a `forward` no constraints, and an `error` page only its own. */
export type Approach = 'client' | 'forward' | 'error';

export type GuardLookup = (found: Resolution, method: string, as: Approach) => readonly Guard[];

const none: readonly Guard[] = [];

/** Finds all that a request must pass: URL guards, constraints, and then the route's own. */
export function compileGuardLookup(model: Model): GuardLookup {
  const constraintsOn = compileConstraints(model);
  const urlGuards = new PatternIndex(model.urlGuards, ({ pattern }) => pattern);
  const guardsPaths = constraintsOn !== undefined || model.urlGuards.length > 0;

  return (found, method, approach) => {
    const own = found.kind === 'route' ? found.route.guards : none;
    // The login form must be able to post from below any guarded path.
    if (!guardsPaths || approach === 'error' || found.route?.builtIn === 'form-login') return own;

    const ofPath: Guard[] = [];
    for (const { guards } of urlGuards.matching(found.spellings)) ofPath.push(...guards);
    if (constraintsOn && approach === 'client') {
      for (const path of found.spellings) {
        ofPath.push(...constraintsOn(method, path));
        if (found.isFoundAsGet) ofPath.push(...constraintsOn('GET', path));
      }
    }
    return ofPath.length === 0 ? own : [...new Set([...ofPath, ...own])];
  };
}
