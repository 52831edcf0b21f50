import type { Model, ParameterValue } from '../model/model.js';
import type { Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import type { Recipe, SettingDependency } from './recipe.js';

type Parameters = Model['parameters'];

const booleans = new Map([
  ['true', true],
  ['false', false],
]);

/** The parameter as the declared type; nothing if it is unset or is not of that type. */
export function settingValue(
  { name, type }: SettingDependency,
  parameters: Parameters,
): ParameterValue | undefined {
  const value = parameters.get(name)?.value;
  if (value === undefined) return undefined;
  const text = String(value).trim();
  switch (type) {
    case String:
      return String(value);
    case Number:
      return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined;
    case BigInt:
      return /^[+-]?\d+$/.test(text) ? BigInt(text) : undefined;
    case Boolean:
      return booleans.get(text.toLowerCase());
    default:
      return value;
  }
}

export function checkSettings(recipe: Recipe, parameters: Parameters, problems: Problems): void {
  const member = recipe.owner.name;
  for (const setting of recipe.settings) {
    const { name, type, optional } = setting;
    const parameter = parameters.get(name);
    if (!parameter && !optional) {
      problems.add(
        'unknown-setting',
        { member },
        `No context parameter is named "${name}".${didYouMean(name, parameters.keys())} ` +
          `Add <parameter name="${name}" value="…"/> to foyer.xml, or give the constructor's ` +
          'parameter a default.',
      );
    } else if (parameter && settingValue(setting, parameters) === undefined) {
      const expected = type === Boolean ? 'true or false' : 'a number';
      problems.add(
        'bad-value',
        parameter.origin,
        `The parameter "${name}" is "${parameter.value}", but ${member} needs ${expected}.`,
      );
    }
  }
}
