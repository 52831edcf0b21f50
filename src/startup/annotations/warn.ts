// TypeScript records no type for the elements of an array, the members of a union or the argument
// of `Partial`. Only the source tells that a parameter promises more than Foyer checks.
import { isTextArgument, type Handler, type TextArgument } from '../../model/handlers.js';
import type { Problems } from '../../model/problems.js';
import { declarationOf } from './declarations.js';
import { annotationsOf } from './parameters.js';
import { valueTypeOf, type ValueType } from './value-type.js';
import { Sources, type Source, type Words } from './words.js';

export function warnOfAnnotations(handlers: readonly Handler[], problems: Problems): void {
  const sources = new Sources();
  for (const handler of handlers) {
    const annotations = annotationsOf(handler, sources);
    if (!annotations) continue;
    const { source, types } = annotations;
    for (const [index, argument] of handler.arguments.entries()) {
      const written = types[index] ?? [];
      const message = isTextArgument(argument)
        ? doubtOfText(argument, valueTypeOf(written, source, sources), handler)
        : argument.kind === 'body' && doubtOfBody(written, source, sources);
      if (message) problems.add('doubtful-parameter', handler.origin, message);
    }
  }
}

function doubtOfText(
  { name, type, choices }: TextArgument,
  declared: ValueType | undefined,
  { rules }: Handler,
): string | undefined {
  if (!declared || choices) return undefined;
  const cure = `Pass { type: ${declared.option} }.`;
  if (!declared.isChoice) {
    return type === String
      ? `"${name}" gets text, since TypeScript does not record its type. ${cure}`
      : undefined;
  }
  if (rules.some(({ parameter }) => parameter === name)) return undefined;
  return `"${name}" takes any value, since TypeScript does not record which ones its type has. ${cure}`;
}

function doubtOfBody(written: Words, source: Source, sources: Sources): string | undefined {
  // A class within an object type, or before ['key'], is not the body's own.
  if (/^\{|\[['"]/.test(written.join(''))) return undefined;
  const name = written.find((word) => declarationOf(word, source, sources)?.kind === 'class');
  if (name === undefined) return undefined;
  return `@Body() mentions the class ${name}, but nothing checks the body against it. Add ${decoratorFor(name, written)}, or declare the parameter as unknown.`;
}

function decoratorFor(name: string, written: Words): string {
  const isList = /^(Readonly)?Array<|\[]/.test(written.join(''));
  if (isList) return `@Validate([${name}])`;
  return written.includes('Partial')
    ? `@Validate(${name}, { partial: true })`
    : `@Validate(${name})`;
}
