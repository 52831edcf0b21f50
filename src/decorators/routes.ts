import type { Origin } from '../model/origin.js';
import { callSiteOf } from './call-site.js';
import { brief, demandParentheses, unreadOptions } from './misuse.js';
import { recorder, type ClassOrMethodDecorator } from './records.js';

export interface MappingOptions {
  /** Such as `'/:id'`. On a method, it is appended to the path of the class. */
  readonly path?: string;
  /** One HTTP method or a list. Default: those of the class, or all methods. */
  readonly method?: string | readonly string[];
  /** The value that the query or form field `action` must have. */
  readonly action?: string;
  /** The route's name in XML and in `urlFor`. Default: `Class.method`. */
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

/**
 * On a class, serves its routes under this prefix, and routes the prefix itself to its
 * `handleRequest` method if it has one. On a method, declares a route, by default for every HTTP
 * method.
 */
export function RequestMapping(mapping?: string | MappingOptions): ClassOrMethodDecorator;
export function RequestMapping(...given: unknown[]): ClassOrMethodDecorator {
  return mapper('RequestMapping', callSiteOf(RequestMapping), given);
}

function shorthandFor(name: string): Shorthand {
  return function shorthand(...given) {
    return mapper(name, callSiteOf(shorthand), given, name.toUpperCase());
  };
}

/** Routes GET and HEAD requests to this method: `@Get('/:id')`. */
export const Get = shorthandFor('Get');
/** Routes POST requests to this method: `@Post('/:id')`. */
export const Post = shorthandFor('Post');
/** Routes PUT requests to this method: `@Put('/:id')`. */
export const Put = shorthandFor('Put');
/** Routes PATCH requests to this method: `@Patch('/:id')`. */
export const Patch = shorthandFor('Patch');
/** Routes DELETE requests to this method: `@Delete('/:id')`. */
export const Delete = shorthandFor('Delete');

/**
 * Marks a class whose `doFilter(ctx, next)` runs around every request that matches the pattern,
 * after the guards. The pattern is an exact path, `/prefix/*` or `*.ext`.
 */
export function Filter(pattern: string): ClassDecorator {
  demandParentheses('Filter', [pattern]);
  return recorder(callSiteOf(Filter), ({ filters }, origin) => {
    filters.unshift({ value: pattern, origin });
  });
}

/**
 * Marks a class that is told when the application or a session starts and ends, through
 * `contextInitialized`, `contextDestroyed`, `sessionCreated` and `sessionDestroyed`.
 */
export function Listener(): ClassDecorator;
export function Listener(...given: unknown[]): ClassDecorator {
  demandParentheses('Listener', given);
  return recorder(callSiteOf(Listener), (decorations, origin) => {
    decorations.listener = origin;
  });
}
