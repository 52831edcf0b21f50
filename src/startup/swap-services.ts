import type { Swap } from '../container/replacements.js';
import type { Code } from '../model/code.js';
import { ClassNames } from '../model/layering/class-names.js';
import type { Model } from '../model/model.js';
import type { Problems } from '../model/problems.js';
import type { Project } from './project.js';

/** Applies the `<service>` elements at the start, and refuses a reload that changes them. */
export function swapServices(project: Project, model: Model, problems: Problems): Promise<void> {
  const swaps: Swap[] = [];
  if (model.services.size > 0) {
    const names = new ClassNames(withServices(project), problems);
    for (const [typeName, { value, origin }] of model.services) {
      const type = names.find(typeName, origin)?.type;
      const replacement = names.find(value, origin)?.type;
      if (type && replacement) swaps.push({ type, replacement, origin });
    }
  }
  return project.services.swaps.apply(swaps, problems);
}

/** A service need not be listed in the option `classes`, and may come from a package. */
function withServices({ code, services }: Project): Code {
  const known = new Set(code.classes.map(({ name }) => name));
  const others = [...services.classes].filter(({ name }) => !known.has(name));
  const named = others.map((type) => ({ type, name: type.name, modulePath: [] }));
  return { ...code, classes: [...code.classes, ...named] };
}
