import { allOwnDecorations, ownDecorations } from '../decorators/records.js';
import { scopeOf } from '../decorators/services.js';
import { lineageOf, type Class } from '../model/classes.js';
import type { Code } from '../model/code.js';
import { describeControl } from '../model/controls.js';
import type { Handler } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';

/** In Spring, a guard or a timeout on a service wraps each call of it. Here it would do nothing. */
export function warnOfIdleControls(
  { classes }: Code,
  handlers: readonly Handler[],
  problems: Problems,
): void {
  const handling = new Set([...new Set(handlers.map(({ type }) => type))].flatMap(lineageOf));
  for (const { type, name } of classes) {
    if (handling.has(type) || !isServiceOrFilter(type)) continue;
    for (const control of allOwnDecorations(type).flatMap(({ controls }) => controls)) {
      const message = `"${describeControl(control)}" has no effect, since no route leads to ${name}, and a call from your own code meets no guard or control. Move the decorator to the handlers that need it.`;
      problems.add('no-effect', control.origin, message);
    }
  }
}

function isServiceOrFilter(type: Class): boolean {
  const own = ownDecorations(type);
  if (own?.mappings.length) return false;
  return scopeOf(type) !== undefined || Boolean(own?.filters.length);
}
