import type { Diagnostic } from '../compiler.js';

/** The names in one of the types by which Foyer's signatures refuse, as in `NeedsModel<"a" | "b">`. */
export function namesInRefusal({ lines }: Diagnostic, refusal: string): string[] | undefined {
  const literal = String.raw`"(?:\\.|[^"\\])*"`;
  const pattern = new RegExp(String.raw`\b${refusal}<((?:${literal}|[ |,.\w])+)>`);
  const names = pattern.exec(lines.join('\n'))?.[1]?.match(new RegExp(literal, 'g'));
  return names?.map((name) => name.slice(1, -1));
}

export function missingProperties({ lines }: Diagnostic): string[] | undefined {
  // A deeper line speaks of a field's own fields.
  const text = lines.slice(0, 2).join('\n');
  const one = /Property '(.+?)' is missing in type/.exec(text)?.[1];
  const several = /is missing the following properties from type '.*': (.*)/.exec(text)?.[1];
  return one === undefined ? several?.replace(/, and \d+ more\.?$/, '').split(', ') : [one];
}

export function excessProperty({ lines }: Diagnostic): string | undefined {
  return /only specify known properties, \w+ '"?(.+?)"?' does not/.exec(lines.join('\n'))?.[1];
}

export function suggestionIn({ lines }: Diagnostic): string {
  const name = /Did you mean (?:to write )?'"?(.+?)"?'\?/.exec(lines.join('\n'))?.[1];
  return name === undefined ? '' : ` Did you mean "${name}"?`;
}

const generatedName =
  /\b(contextPath\??:|in common with type '\{|(Omit|Over|It|Given|Flat|Judged|NoSuch\w+|HandedOn|CheckedControl|NoInfer|ModelFor|ModelForAll|ModelArgument)<|Helpers|OfFailedForm|\$eta|\$it)/;

/** The most exact cause that names nothing of Foyer's making. It may be empty. */
export function causeIn({ lines }: Diagnostic): string {
  const cause = lines.findLast((line) => !generatedName.test(line)) ?? '';
  const field = lines.map((line) => /^Types of property '(.+)' are/.exec(line)?.[1]);
  const path = field.filter((name) => name !== undefined).join('.');
  const plain = cause.replace(/import\("[^"]*"(, \{.*?\} \})?\)\./g, '');
  return path === '' || cause.startsWith('Types of') ? plain : `In "${path}": ${plain}`;
}
