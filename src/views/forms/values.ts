import type { ControlType } from '../scope.js';

/** How much of an ISO date each control holds. */
const isoLengths = { date: 10, month: 7 };
const isoMoment = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)$/;

/** Follows a name through nested data. Getters count, so that an entity can be passed as it is. */
export function valueAt(data: unknown, steps: readonly string[]): unknown {
  let value = data;
  for (const step of steps) {
    if (typeof value !== 'object' || value === null || step in Object.prototype) return undefined;
    value = Reflect.get(value, step);
  }
  return typeof value === 'function' ? undefined : value;
}

/** The values of a field that may have none, one or many. */
export function listed(value: unknown): unknown[] {
  const values: unknown[] = value instanceof Set ? [...value] : [value].flat();
  return values.filter((one) => one !== undefined && one !== null);
}

/** A value as a control of that type holds it. Dates are in UTC, in which the server reads them. */
export function textOf(value: unknown, type: ControlType, isTyped: boolean): string {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? '' : dateText(value, type);
  if (typeof value === 'string') {
    const isStoredDate = !isTyped && /^(date|month)/.test(type) && isoMoment.test(value);
    return isStoredDate ? textOf(new Date(value), type, false) : value;
  }
  if (typeof value !== 'object' || value === null) return String(value ?? '');
  // A decimal or an id may be an object that prints itself. A record stands for its id.
  const printsItself = !isTyped && value.toString && value.toString !== Object.prototype.toString;
  if (printsItself) return String(value);
  return 'id' in value && !isTyped ? String(value.id) : '';
}

function dateText(date: Date, type: ControlType): string {
  if (type === 'date' || type === 'month') {
    return dayOf(date).toISOString().slice(0, isoLengths[type]);
  }
  const iso = date.toISOString();
  if (type !== 'datetime-local' && type !== 'time') return iso;
  const local = iso.replace(/(:00\.000|\.000)?Z$/, '');
  return type === 'time' ? local.slice('0000-00-00T'.length) : local;
}

/** `new Date(2030, 0, 2)` and database drivers give a day as local midnight: in UTC, maybe the day before. */
function dayOf(date: Date): Date {
  const isLocalMidnight = new Date(date).setHours(0, 0, 0, 0) === date.getTime();
  return isLocalMidnight ? new Date(date.getTime() - date.getTimezoneOffset() * 60_000) : date;
}
