import type { Upload as UploadedFile } from '../http/context.js';
import { brief, demandParentheses, unreadOptions } from './misuse.js';
import { recordDoubts, recordFor, type ArgumentRecord } from './records.js';

export interface ArgumentOptions {
  /**
   * The type to convert to, if TypeScript does not record it. For an array, the type of its
   * elements. An enum, or a list such as `['asc', 'desc']`, accepts only those values.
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

/** Injects a path parameter, such as `id` of `/:id`, converted to the declared type. */
export function Param(name: string, options?: ArgumentOptions): ParameterDecorator {
  return textArgument('Param', name, options);
}

/** Injects a query field, converted to the declared type, or `undefined` if it is missing. */
export function Query(name: string, options?: ArgumentOptions): ParameterDecorator {
  return textArgument('Query', name, options);
}

/** Injects a request header, converted to the declared type. To send one, use `@SetHeader`. */
export function Header(name: string, options?: ArgumentOptions): ParameterDecorator {
  return textArgument('Header', typeof name === 'string' ? name.toLowerCase() : name, options);
}

/** Injects the parsed body. If the handler has `@Validate`, injects the validated form. */
export function Body(): ParameterDecorator;
export function Body(...given: unknown[]): ParameterDecorator {
  const cure = 'Use a form class with @Validate, or read one field with ctx.parameter(name).';
  return wholeArgument('Body', 'body', given, cure);
}

/** Injects the current user, `ctx.user`, or `undefined` if there is none. */
export function CurrentUser(): ParameterDecorator;
export function CurrentUser(...given: unknown[]): ParameterDecorator {
  return wholeArgument('CurrentUser', 'user', given, 'Read the field from that.');
}

/** Injects the uploaded file of a form field. Declare `Upload[]` to get all its files. */
export function Upload(name: string): ParameterDecorator {
  return argument({ kind: 'upload', name });
}

/** An uploaded file, as `@Upload` injects it. */
export type Upload = UploadedFile;
