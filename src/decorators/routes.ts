import type { Origin } from '../model/origin.js';
import { callSiteOf } from './call-site.js';
import { brief, demandParentheses, unreadOptions } from './misuse.js';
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
  decorator: string,
  site: Origin,
  given: readonly unknown[],
  fixedMethod?: string,
): ClassOrMethodDecorator {
  demandParentheses(decorator, given);
  const [mapping = {}] = given;
  const options = typeof mapping === 'string' ? { path: mapping } : (mapping as MappingOptions);
  const { path, action, id } = options;
  const method = fixedMethod ?? options.method;
  const methods = typeof method === 'string' ? [method] : method;
  const known = ['path', 'action', 'id', ...(fixedMethod ? [] : ['method'])];
  const doubts = Array.isArray(mapping)
    ? [`@${decorator} ignores ${brief(mapping)}. Write one @${decorator} for each path.`]
    : unreadOptions(decorator, options, known);
  return recorder(
    site,
    ({ mappings }, origin) => mappings.unshift({ path, methods, action, id, origin }),
    doubts,
  );
}

/** On a method, a route. On a class, the prefix of its routes and the route to `handleRequest`. */
export function RequestMapping(mapping?: string | MappingOptions): ClassOrMethodDecorator;
export function RequestMapping(...given: unknown[]): ClassOrMethodDecorator {
  return mapper('RequestMapping', callSiteOf(RequestMapping), given);
}

function shorthandFor(name: string): Shorthand {
  return function shorthand(...given) {
    return mapper(name, callSiteOf(shorthand), given, name.toUpperCase());
  };
}

export const Get = shorthandFor('Get');
export const Post = shorthandFor('Post');
export const Put = shorthandFor('Put');
export const Patch = shorthandFor('Patch');
export const Delete = shorthandFor('Delete');

/** Marks a class with `doFilter(ctx, next)`, which runs for the paths of a servlet-style pattern. */
export function Filter(pattern: string): ClassDecorator {
  demandParentheses('Filter', [pattern]);
  return recorder(callSiteOf(Filter), ({ filters }, origin) => {
    filters.unshift({ value: pattern, origin });
  });
}

/** Marks a class that hears of the start and the end of the application and of sessions. */
export function Listener(): ClassDecorator;
export function Listener(...given: unknown[]): ClassDecorator {
  demandParentheses('Listener', given);
  return recorder(callSiteOf(Listener), (decorations, origin) => {
    decorations.listener = origin;
  });
}
