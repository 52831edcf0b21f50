import { inspect } from 'node:util';
import { recorder, type ClassOrMethodDecorator } from '../decorators/records.js';
import type { Class } from '../model/classes.js';
import type { Control } from '../model/controls.js';
import type { Origin, Sourced } from '../model/origin.js';
import { didYouMean } from '../model/suggest.js';
import type { ValueType } from '../xml/values.js';

/**
 * Checks what a decorator was given, as its XML element's attributes are checked. A decorator
 * runs on import, so its mistakes wait for start-up, which reports them with all the others.
 */
export class DecoratorArguments {
  constructor(
    private readonly decorator: string,
    readonly origin: Origin,
    private readonly mistakes: Sourced<string>[],
  ) {}

  required<T>(name: string, value: unknown, type: ValueType<T>): T | undefined {
    const isPlain = typeof value === 'string' || typeof value === 'number';
    const parsed = isPlain ? type.parse(String(value)) : undefined;
    if (parsed === undefined) this.reject(`cannot take ${inspect(value)} as ${name}. ${type.cure}`);
    return parsed;
  }

  optional<T>(name: string, value: unknown, type: ValueType<T>): T | undefined {
    return value === undefined ? undefined : this.required(name, value, type);
  }

  options<T extends object>(value: T, known: readonly string[]): Partial<T> {
    const names = known.join(', ');
    if (typeof value !== 'object' || value === null) {
      this.reject(`takes an object with ${names}.`);
      return {};
    }
    for (const name of Object.keys(value).filter((key) => !known.includes(key))) {
      this.reject(`has no option "${name}".${didYouMean(name, known) || ` It takes: ${names}.`}`);
    }
    return value;
  }

  class(value?: unknown, ...more: unknown[]): Class | undefined {
    if (more.length > 0) this.reject(`takes one class. Write one @${this.decorator} for each.`);
    if (typeof value === 'function' && value.prototype) return value as Class;
    const cure =
      value === undefined ? 'Look for a circular import of it.' : 'Give it the class itself.';
    this.reject(`needs a class, and got ${inspect(value, { depth: 0 })}. ${cure}`);
    return undefined;
  }

  reject(reason: string): void {
    this.mistakes.push({ value: `@${this.decorator} ${reason}`, origin: this.origin });
  }
}

/** A decorator that adds the controls that `make` gives. `site` is where it was written. */
export function controlDecorator(
  name: string,
  site: Origin,
  make: (given: DecoratorArguments) => readonly Control[],
): ClassOrMethodDecorator {
  return recorder(site, ({ controls, mistakes }, origin) => {
    controls.unshift(...make(new DecoratorArguments(name, origin, mistakes)));
  });
}
