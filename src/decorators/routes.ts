import type { Origin } from '../model/origin.js';
import { callSiteOf } from './call-site.js';
import { recorder, type ClassOrMethodDecorator } from './records.js';

export interface MappingOptions {
  readonly path?: string;
  /** Every method, where absent. */
  readonly method?: string | readonly string[];
  /** Matches the `action` query or form field. */
  readonly action?: string;
  /** What XML and `urlFor` call the route; `Class.method` by default. */
  readonly id?: string;
}

type Shorthand = (mapping?: string | Omit<MappingOptions, 'method'>) => ClassOrMethodDecorator;

function mapper(
  site: Origin,
  options: MappingOptions,
  method = options.method,
): ClassOrMethodDecorator {
  const { path, action, id } = options;
  const methods = typeof method === 'string' ? [method] : method;
  return recorder(site, ({ mappings }, origin) =>
    mappings.unshift({ path, methods, action, id, origin }),
  );
}

function asOptions(mapping: string | MappingOptions = {}): MappingOptions {
  return typeof mapping === 'string' ? { path: mapping } : mapping;
}

/** On a method, a route. On a class, the prefix of its routes and the route to `handleRequest`. */
export function RequestMapping(mapping?: string | MappingOptions): ClassOrMethodDecorator {
  return mapper(callSiteOf(RequestMapping), asOptions(mapping));
}

function shorthandFor(method: string): Shorthand {
  return function shorthand(mapping) {
    return mapper(callSiteOf(shorthand), asOptions(mapping), method);
  };
}

export const Get = shorthandFor('GET');
export const Post = shorthandFor('POST');
export const Put = shorthandFor('PUT');
export const Patch = shorthandFor('PATCH');
export const Delete = shorthandFor('DELETE');

/** Marks a class with `doFilter(ctx, next)`, which runs for the paths of a servlet-style pattern. */
export function Filter(pattern: string): ClassDecorator {
  return recorder(callSiteOf(Filter), ({ filters }, origin) => {
    filters.unshift({ value: pattern, origin });
  });
}

/** Marks a class that hears of the start and the end of the application and of sessions. */
export function Listener(): ClassDecorator {
  return recorder(callSiteOf(Listener), (decorations, origin) => {
    decorations.listener = origin;
  });
}
