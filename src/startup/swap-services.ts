import type { Swap } from '../container/replacements.js';
import { hasMethod } from '../model/classes.js';
import type { Code } from '../model/code.js';
import { describeControls, type Control } from '../model/controls.js';
import type { Call } from '../model/handlers.js';
import { ClassNames } from '../model/layering/class-names.js';
import type { Model } from '../model/model.js';
import { Problems } from '../model/problems.js';
import type { Route } from '../model/routes.js';
import type { Project } from './project.js';

/** Applies the `<service>` elements at the start, and refuses a reload that changes them. */
export function swapServices(
  project: Project,
  model: Model,
  calls: readonly Call[],
  problems: Problems,
): Promise<void> {
  const swaps: Swap[] = [];
  if (model.services.size > 0) {
    const names = new ClassNames(withServices(project), problems);
    for (const [typeName, { value, origin }] of model.services) {
      const type = names.find(typeName, origin)?.type;
      const replacement = names.find(value, origin)?.type;
      if (!type || !replacement) continue;
      const swap = { type, replacement, origin };
      checkHandlerSwap(swap, project.code, [...model.routes, ...calls], problems);
      swaps.push(swap);
    }
  }
  return project.services.swaps.apply(swaps, problems);
}

/** A handler keeps the decorators of its own class, so those of the new class would be passed over. */
function checkHandlerSwap(
  { type, replacement, origin }: Swap,
  code: Code,
  users: readonly (Route | Call)[],
  problems: Problems,
): void {
  const known = { type: replacement, name: replacement.name, modulePath: [] };
  for (const user of users) {
    const { handler, controls } = user;
    if (handler?.type !== type || !hasMethod(replacement, handler.method)) continue;
    const own = code.readHandler(known, handler.method, 'route', new Problems());
    const isMet = (wanted: Control): boolean =>
      [...handler.controls, ...controls].some(
        (had) => had.kind === wanted.kind && had.kind.implies?.(had, wanted),
      );
    const lost = own.controls.filter((control) => control.kind.implies && !isMet(control));
    const loses = (what: string): string =>
      `${own.name} has ${what}, which would not hold if it stood in for ${handler.name}.`;
    const inCode = `Name ${replacement.name} itself in the file, in place of the swap.`;
    if (lost.length > 0) {
      const cure = 'id' in user ? `Add that under <request ref="${user.id}">.` : inCode;
      const what = `"${describeControls(lost).join(', ')}"`;
      problems.add('unguarded-route', origin, `${loses(what)} ${cure}`);
    }
    const { form } = own;
    if (form && (form.type !== handler.form?.type || form.schema !== handler.form.schema)) {
      problems.add('bad-form', origin, `${loses('a @Validate of its own')} ${inCode}`);
    }
  }
}

/** A service need not be listed in the option `classes`, and may come from a package. */
function withServices({ code, services }: Project): Code {
  const known = new Set(code.classes.map(({ name }) => name));
  const others = [...services.classes].filter(({ name }) => !known.has(name));
  const named = others.map((type) => ({ type, name: type.name, modulePath: [] }));
  return { ...code, classes: [...code.classes, ...named] };
}
