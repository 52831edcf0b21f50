import { scalarKindOf, scalars } from '../binding/scalars.js';
import { originOfClass } from '../decorators/declarations.js';
import type { Model } from '../model/model.js';
import type { Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import type { Recipe, SettingDependency } from './recipe.js';

type Parameters = Model['parameters'];

/** The parameter as the declared type; nothing if it is unset or is not of that type. */
export function settingValue({ name, type }: SettingDependency, parameters: Parameters): unknown {
  const value = parameters.get(name)?.value;
  const kind = scalarKindOf(type);
  return value === undefined || !kind ? value : scalars[kind].convert(String(value));
}

export function checkSettings(recipe: Recipe, parameters: Parameters, problems: Problems): void {
  const member = recipe.owner.name;
  for (const setting of recipe.settings) {
    const { name, type, optional } = setting;
    const parameter = parameters.get(name);
    if (!parameter && !optional) {
      problems.add(
        'unknown-setting',
        originOfClass(recipe.owner),
        `No context parameter is named "${name}".${didYouMean(name, parameters.keys())} ` +
          `Add <parameter name="${name}" value="…"/> to foyer.xml, or give the constructor's ` +
          'parameter a default.',
      );
    } else if (parameter && settingValue(setting, parameters) === undefined) {
      const { expected } = scalars[scalarKindOf(type) ?? 'string'];
      problems.add(
        'bad-value',
        parameter.origin,
        `The parameter "${name}" is "${parameter.value}", but ${member} needs ${expected}.`,
      );
    }
  }
}
