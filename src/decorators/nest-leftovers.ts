import { hasMethod, lineageOf, methodNamesOf, type Class } from '../model/classes.js';
import type { Problems } from '../model/problems.js';

/** By the key under which NestJS records a decorator: its name, and what does its job in Foyer. */
const decorators = new Map<unknown, readonly [string, string]>([
  ['__guards__', ['@UseGuards', 'Use @Roles or @Policy, or the route is open.']],
  ['__interceptors__', ['@UseInterceptors', 'Use @Use, or @Upload for a file.']],
  ['__pipes__', ['@UsePipes', 'Use @Validate.']],
  ['__exceptionFilters__', ['@UseFilters', 'Use @Catch on a method.']],
  ['__httpCode__', ['@HttpCode', 'Return json(value, { status }).']],
  ['__headers__', ['@Header', 'Use @SetHeader.']],
  ['__redirect__', ['@Redirect', 'Return redirect(url).']],
  ['__renderTemplate__', ['@Render', 'Return view(name, model).']],
  ['__routeArguments__', ['decorator on a parameter', 'Import it from foyer-mvc.']],
]);

const hooks = {
  onModuleInit: 'postConstruct',
  onApplicationBootstrap: 'postConstruct',
  onModuleDestroy: 'preDestroy',
  beforeApplicationShutdown: 'preDestroy',
  onApplicationShutdown: 'preDestroy',
} as const;

/** A class that was moved from NestJS still compiles with that package's decorators. */
export function warnOfNestDecorators(type: Class, className: string, problems: Problems): void {
  const warn = (member: string, keys: readonly unknown[]): void => {
    for (const [name, cure] of keys.map((key) => decorators.get(key)).filter((it) => !!it)) {
      problems.add('no-effect', { member }, `Foyer does not read NestJS's ${name}. ${cure}`);
    }
  };
  warn(className, Reflect.getMetadataKeys(type));
  for (const method of methodNamesOf(type)) {
    const body: unknown = Object.getOwnPropertyDescriptor(ownerOf(type, method), method)?.value;
    if (typeof body !== 'function') continue;
    const keys = [...Reflect.getMetadataKeys(body), ...Reflect.getMetadataKeys(type, method)];
    warn(`${className}.${method}`, keys);
  }
}

function ownerOf(type: Class, method: string): object {
  const prototypes = lineageOf(type).map((link): object => link.prototype);
  return prototypes.find((owner) => Object.hasOwn(owner, method)) ?? {};
}

/** A class that has a hook of the same kind is taken to call NestJS's method from there. */
export function warnOfNestHooks(
  type: Class,
  called: Readonly<Record<'postConstruct' | 'preDestroy', readonly unknown[]>>,
  problems: Problems,
): void {
  for (const [method, hook] of Object.entries(hooks)) {
    if (!hasMethod(type, method) || called[hook].length > 0) continue;
    const message = `Foyer does not call ${method}(). Put inversify's @${hook}() on it.`;
    problems.add('no-effect', { member: `${type.name}.${method}` }, message);
  }
}
