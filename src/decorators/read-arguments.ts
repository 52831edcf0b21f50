import { inspect } from 'node:util';
import { hasMethod, isClass, lineageOf, type Class } from '../model/classes.js';
import type { Argument, Convention, DeclaredType, FormBinding } from '../model/handlers.js';
import { inMember, type Origin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { choicesOf } from './choices.js';
import type { ArgumentRecord } from './records.js';

interface Signature {
  /** As TypeScript emitted them. */
  readonly types: readonly unknown[];
  readonly records: ReadonlyMap<number, ArgumentRecord>;
  readonly form: FormBinding | undefined;
  readonly origin: Origin;
}

const textTypes = new Set<unknown>([String, Number, Boolean, Date, BigInt]);
const rawBodyTypes = new Set<unknown>([...textTypes, Object, Array, Buffer, Uint8Array]);

const unnamed = {
  param: "@Param needs a name, as in @Param('id'). All of them are in ctx.params.",
  query:
    "@Query needs a name, as in @Query('page'). To get the whole query as a class, remove @Query() and put @Validate(TheClass) on the method. As text, it is ctx.query.",
  header: "@Header needs a name, as in @Header('accept'). All of them are in ctx.headers.",
  upload: "@Upload needs the name of the form's field, as in @Upload('file').",
};

/** What undecorated parameters get, in order. */
export const implicitArguments: Record<Convention, readonly Argument[]> = {
  route: [{ kind: 'context' }],
  restful: [{ kind: 'context' }, { kind: 'segments' }],
  rule: [{ kind: 'request' }, { kind: 'response' }],
};

export function readArguments(
  signature: Signature,
  convention: Convention,
  problems: Problems,
): Argument[] {
  const implicit = [...implicitArguments[convention]];
  return signature.types.map((type, index) => {
    const record = signature.records.get(index);
    if (record) return decoratedArgument(record, type, signature, problems);
    if (signature.form && isTypeOf(signature.form, type)) return { kind: 'form' };

    const expected = implicit[0]?.kind === 'segments' ? Array : Object;
    const argument = type === expected || type === undefined ? implicit.shift() : undefined;
    if (argument) return argument;
    problems.add('ambiguous-parameter', signature.origin, describeAmbiguity(type, index));
    return { kind: 'context' };
  });
}

/** Only `@Body()` can ask for a schema's output, whose type is recorded as that of `Context`. */
function isTypeOf({ type, schema, isList }: FormBinding, emitted: unknown): boolean {
  return !schema && emitted === (isList ? Array : type);
}

function describeAmbiguity(type: unknown, index: number): string {
  const start = `Foyer cannot tell where parameter ${index + 1} comes from`;
  if (type === Function) return `${start}. If it is a form, import its class without "type".`;
  if (isFormLike(type)) {
    return `${start}. If it is a form, add @Validate(${type.name}); a service belongs in the constructor.`;
  }
  return `${start}, and only one undecorated parameter gets the Context. Add @Param, @Query, @Header, @Body, @Upload or @CurrentUser.`;
}

function isFormLike(type: unknown): type is DeclaredType {
  return typeof type === 'function' && !rawBodyTypes.has(type);
}

function decoratedArgument(
  record: ArgumentRecord,
  emitted: unknown,
  signature: Signature,
  problems: Problems,
): Argument {
  const { origin } = signature;
  const isArray = emitted === Array;
  if ('name' in record && typeof record.name !== 'string') {
    problems.add('untyped-parameter', origin, unnamed[record.kind]);
    return { kind: 'form' };
  }
  switch (record.kind) {
    case 'user':
      return { kind: 'user' };
    case 'own':
      return ownArgument(record.source, inMember(record.site, origin.member ?? ''), problems);
    case 'upload':
      if (rawBodyTypes.has(emitted) && emitted !== Object && !isArray) {
        const message = `"${record.name}" is a file. Declare it as Upload or Upload[], and read it with buffer().`;
        problems.add('untyped-parameter', origin, message);
      }
      return { ...record, isArray };
    case 'body':
      return bodyArgument(emitted, signature, problems);
    default: {
      if (typeof record.type === 'object' && record.type !== null) {
        const choices = choicesOf(record.type);
        if (!choices) {
          const message = `The type of "${record.name}" must be an enum, or a list of one or more strings or numbers such as ['asc', 'desc']. For an array of numbers, pass { type: Number }.`;
          problems.add('untyped-parameter', origin, message);
        }
        const type = choices?.every((choice) => typeof choice === 'number') ? Number : String;
        return { ...record, type, choices, isArray };
      }
      const isUntypedHeader = record.kind === 'header' && (emitted ?? Object) === Object;
      const given = record.type as DeclaredType | undefined;
      const type = given ?? (isArray || isUntypedHeader ? String : textTypeOf(emitted));
      if (!textTypes.has(type)) {
        const message = `"${record.name}" has no type that Foyer can convert text to. Declare it as string, number, boolean, Date, bigint or an array (write "page: number = 1" or "page?: number", not a union), or pass { type: Number }.`;
        problems.add('untyped-parameter', origin, message);
      }
      return { ...record, type: type ?? String, isArray };
    }
  }
}

function ownArgument(source: unknown, origin: Origin, problems: Problems): Argument {
  if (typeof source !== 'function') {
    const cure =
      source === undefined ? 'Look for a circular import of it.' : 'Give it one of them.';
    const message = `argument() needs a function, or a class with resolve(ctx), and got ${inspect(source, { depth: 0 })}. ${cure}`;
    problems.add('bad-value', origin, message);
    return { kind: 'context' };
  }
  const isResolver = isClass(source) || hasMethod(source as Class, 'resolve');
  if (isResolver) return { kind: 'own', type: source as Class, origin };
  return { kind: 'own', resolve: source as (ctx: never) => unknown, origin };
}

function bodyArgument(emitted: unknown, { form, origin }: Signature, problems: Problems): Argument {
  const type = typeof emitted === 'function' ? emitted : Object;
  if (!form) {
    if (isFormLike(type)) {
      const message = `@Body() has the class ${type.name}, but nothing would check the body against it. Add @Validate(${type.name}) from foyer-mvc, or declare the parameter as unknown.`;
      problems.add('unvalidated-body', origin, message);
    }
    return { kind: 'body', type };
  }
  // A class that is imported with "type" is emitted as Function.
  const fitting: unknown[] = [Object, Function, ...(form.isList ? [Array] : lineageOf(form.type))];
  if (!form.schema && !fitting.includes(type)) {
    const { name, isList } = form;
    const cure =
      type === Array
        ? `For a list, write @Validate([${name}]).`
        : `Declare it as ${name}${isList ? '[]' : ''}, or change @Validate.`;
    const message = `@Body() is declared as ${type.name}, but gets ${isList ? 'a list of' : 'one'} ${name}. ${cure}`;
    problems.add('bad-form', origin, message);
  }
  return { kind: 'form' };
}

function textTypeOf(emitted: unknown): DeclaredType | undefined {
  if (textTypes.has(emitted)) return emitted as DeclaredType;
  if (typeof emitted !== 'object' || emitted === null) return undefined;
  // swc and oxc emit an enum itself, where tsc emits the type of its values.
  return Object.values(emitted).some((value) => typeof value === 'number') ? Number : String;
}
