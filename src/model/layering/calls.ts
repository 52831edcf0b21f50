import type { Call, Convention, LinkCall } from '../handlers.js';
import { placeOf } from '../origin.js';
import type { Problems } from '../problems.js';
import type { ClassNames } from './class-names.js';
import type { Demands } from './demands.js';

/** Finds the methods that extensions call, with all that is demanded of them. */
export class Calls {
  readonly #firstUsers = new Map<string, Call>();

  constructor(
    private readonly names: ClassNames,
    private readonly demands: Demands,
    private readonly problems: Problems,
  ) {}

  linker(convention: Convention): LinkCall {
    return (named) => {
      if (named.isOptional && !this.names.hasMethod(named.className, named.method)) {
        return undefined;
      }
      const known = this.names.find(named.className, named.origin);
      const handler = known && this.names.handler(known, named.method, named.origin, convention);
      if (!handler) return undefined;
      const demanded = this.demands.on(handler);
      const call = {
        ...named,
        handler: { ...handler, rules: [...handler.rules, ...demanded.rules] },
        controls: [...handler.controls, ...demanded.controls],
      };
      this.#checkVariable(call);
      return call;
    };
  }

  #checkVariable(call: Call): void {
    const { scope, variable, handler, origin } = call;
    if (scope === 'call' || handler.isStatic) return;
    if (variable in Object.prototype || (scope === 'application' && variable === 'parameters')) {
      const message = `"${variable}" is taken in ${scope} scope. Choose another var.`;
      return this.problems.add('bad-value', origin, message);
    }

    // If two classes shared an instance, the guards of one would admit to the other's method.
    const key = `${scope} ${variable}`;
    const first = this.#firstUsers.get(key) ?? call;
    this.#firstUsers.set(key, first);
    if (first.handler.type === handler.type) return;
    const message = `"${variable}" in ${scope} scope already holds a ${first.handler.type.name} (${placeOf(first.origin)}). Give ${handler.type.name} another var.`;
    this.problems.add('duplicate-id', origin, message);
  }
}
