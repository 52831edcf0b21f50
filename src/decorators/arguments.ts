import type { Upload as UploadedFile } from '../http/context.js';
import { recordFor, type ArgumentRecord } from './records.js';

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

function argument(record: ArgumentRecord): ParameterDecorator {
  return (target, member, index) => void recordFor(target, member).arguments.set(index, record);
}

/** A parameter of the route's path, converted to the declared type. */
export function Param(name: string, options?: ArgumentOptions): ParameterDecorator {
  return argument({ kind: 'param', name, type: options?.type });
}

/** A query field, converted to the declared type; `undefined` where it is missing. */
export function Query(name: string, options?: ArgumentOptions): ParameterDecorator {
  return argument({ kind: 'query', name, type: options?.type });
}

export function Header(name: string, options?: ArgumentOptions): ParameterDecorator {
  return argument({ kind: 'header', name: name.toLowerCase(), type: options?.type });
}

/** The validated form where the handler has one, otherwise the body as it was parsed. */
export function Body(): ParameterDecorator {
  return argument({ kind: 'body' });
}

export function CurrentUser(): ParameterDecorator {
  return argument({ kind: 'user' });
}

/** The file of a multipart field, or all of them for an array. */
export function Upload(name: string): ParameterDecorator {
  return argument({ kind: 'upload', name });
}

/** One import gives both the decorator and the type of what it injects. */
export type Upload = UploadedFile;
