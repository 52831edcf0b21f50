import type { AllowedValue } from '../model/handlers.js';

function isChoice(value: unknown): value is AllowedValue {
  return typeof value === 'string' || Number.isFinite(value);
}

/** A numeric enum also maps each of its numbers back to a name, which is no value of it. */
function valuesOfEnum(members: Readonly<Record<string, unknown>>): unknown[] {
  const leadsBack = (key: string, value: unknown): boolean =>
    typeof value === 'string' && typeof members[value] === 'number' && `${members[value]}` === key;
  return Object.entries(members)
    .filter(([key, value]) => !leadsBack(key, value))
    .map(([, value]) => value);
}

/** The values of a list or an enum. Gives nothing unless text could stand for each of them. */
export function choicesOf(type: object): AllowedValue[] | undefined {
  const values = Array.isArray(type) ? type : valuesOfEnum(type as Record<string, unknown>);
  return values.length > 0 && values.every(isChoice) ? [...new Set(values)] : undefined;
}
