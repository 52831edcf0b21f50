import type { Swap } from '../container/replacements.js';
import { hasMethod } from '../model/classes.js';
import type { Code } from '../model/code.js';
import { describeControls, type Control } from '../model/controls.js';
import { ClassNames } from '../model/layering/class-names.js';
import type { Model } from '../model/model.js';
import { Problems } from '../model/problems.js';
import type { Project } from './project.js';

/** Applies the `<service>` elements at the start, and refuses a reload that changes them. */
export function swapServices(project: Project, model: Model, problems: Problems): Promise<void> {
  const swaps: Swap[] = [];
  if (model.services.size > 0) {
    const names = new ClassNames(withServices(project), problems);
    for (const [typeName, { value, origin }] of model.services) {
      const type = names.find(typeName, origin)?.type;
      const replacement = names.find(value, origin)?.type;
      if (!type || !replacement) continue;
      const swap = { type, replacement, origin };
      checkHandlerSwap(swap, project.code, model, problems);
      swaps.push(swap);
    }
  }
  return project.services.swaps.apply(swaps, problems);
}

/** A route keeps the decorators of its own class, so those of the new class would be passed over. */
function checkHandlerSwap(
  { type, replacement, origin }: Swap,
  code: Code,
  { routes }: Model,
  problems: Problems,
): void {
  const known = { type: replacement, name: replacement.name, modulePath: [] };
  for (const { id, handler, controls } of routes) {
    if (handler?.type !== type || !hasMethod(replacement, handler.method)) continue;
    const own = code.readHandler(known, handler.method, 'route', new Problems());
    const isMet = (wanted: Control): boolean =>
      [...handler.controls, ...controls].some(
        (had) => had.kind === wanted.kind && had.kind.implies?.(had, wanted),
      );
    const lost = own.controls.filter((control) => control.kind.implies && !isMet(control));
    if (lost.length === 0) continue;
    const message = `${own.name} has "${describeControls(lost).join(', ')}", which would not hold if it stood in for ${handler.name}. Add that under <request ref="${id}">.`;
    problems.add('unguarded-route', origin, message);
  }
}

/** A service need not be listed in the option `classes`, and may come from a package. */
function withServices({ code, services }: Project): Code {
  const known = new Set(code.classes.map(({ name }) => name));
  const others = [...services.classes].filter(({ name }) => !known.has(name));
  const named = others.map((type) => ({ type, name: type.name, modulePath: [] }));
  return { ...code, classes: [...code.classes, ...named] };
}
