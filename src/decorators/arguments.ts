import type { Upload as UploadedFile } from '../http/context.js';
import { brief, demandParentheses, unreadOptions } from './misuse.js';
import { recordDoubts, recordFor, type ArgumentRecord } from './records.js';

export interface ArgumentOptions {
  /**
   * The type to convert to, or that of an array's elements, where TypeScript does not emit it.
   * An enum, or a list such as `['asc', 'desc']`, admits only its values.
   */
  readonly type?:
    | StringConstructor
    | NumberConstructor
    | BooleanConstructor
    | DateConstructor
    | BigIntConstructor
    | readonly (string | number)[]
    | Readonly<Record<string, string | number>>;
}

function argument(record: ArgumentRecord, doubts: readonly string[] = []): ParameterDecorator {
  return (target, member, index) => {
    if (typeof index === 'number') recordFor(target, member).arguments.set(index, record);
    recordDoubts(target, member, typeof index === 'number' ? doubts : [misplaced(record)]);
  };
}

function misplaced({ kind }: ArgumentRecord): string {
  return kind === 'header'
    ? '@Header reads a header into a parameter. To send one, use @SetHeader.'
    : 'This decorator belongs on a parameter. Move it there.';
}

function textArgument(
  decorator: 'Param' | 'Query' | 'Header',
  name: string,
  options: ArgumentOptions | undefined,
): ParameterDecorator {
  demandParentheses(decorator, [name, options]);
  const kind = decorator.toLowerCase() as Lowercase<typeof decorator>;
  const isPipe = typeof options === 'function' || 'transform' in Object(options);
  const doubts = isPipe
    ? [
        `@${decorator} ignores ${brief(options)}. Foyer has no pipes: it converts to the declared type, or to { type }. For rules, use @Validate.`,
      ]
    : unreadOptions(decorator, options, ['type']);
  return argument({ kind, name, type: isPipe ? undefined : options?.type }, doubts);
}

/** A decorator that gives a whole object, where other frameworks take the name of a field. */
function wholeArgument(
  decorator: string,
  kind: 'body' | 'user',
  given: readonly unknown[],
  cure: string,
): ParameterDecorator {
  if (typeof given[2] === 'number') demandParentheses(decorator, given);
  const doubt = `@${decorator} ignores ${brief(given[0])}: the parameter gets the whole ${kind}. ${cure}`;
  return argument({ kind }, given.length > 0 ? [doubt] : []);
}

/** A parameter of the route's path, converted to the declared type. */
export function Param(name: string, options?: ArgumentOptions): ParameterDecorator {
  return textArgument('Param', name, options);
}

/** A query field, converted to the declared type; `undefined` where it is missing. */
export function Query(name: string, options?: ArgumentOptions): ParameterDecorator {
  return textArgument('Query', name, options);
}

export function Header(name: string, options?: ArgumentOptions): ParameterDecorator {
  return textArgument('Header', typeof name === 'string' ? name.toLowerCase() : name, options);
}

/** The validated form where the handler has one, otherwise the body as it was parsed. */
export function Body(): ParameterDecorator;
export function Body(...given: unknown[]): ParameterDecorator {
  const cure = 'Use a form class with @Validate, or read one field with ctx.parameter(name).';
  return wholeArgument('Body', 'body', given, cure);
}

export function CurrentUser(): ParameterDecorator;
export function CurrentUser(...given: unknown[]): ParameterDecorator {
  return wholeArgument('CurrentUser', 'user', given, 'Read the field from that.');
}

/** The file of a multipart field, or all of them for an array. */
export function Upload(name: string): ParameterDecorator {
  return argument({ kind: 'upload', name });
}

/** One import gives both the decorator and the type of what it injects. */
export type Upload = UploadedFile;
