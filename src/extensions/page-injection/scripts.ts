import { compileFunction, Script } from 'node:vm';
import jsTokens, { type Token } from 'js-tokens';
import type { Origin } from '../../model/origin.js';
import { messageOf, type Problems } from '../../model/problems.js';

const parameters = ['event', 'reply', '$read', '$fill'];
const placeholder = /#\{([\p{L}\w$.[\]-]+)\}/gu;
const marker = /\$foyer(\d+)\$/g;

/** Reports a classic script that a browser could not parse. Nothing is run. */
export function checkScript(source: string, origin: Origin, problems: Problems): void {
  checkSyntax(() => new Script(source), origin, problems);
}

/** The source of a function that runs a script call, in which each `#{…}` reads the reply. */
export function functionFor(source: string, origin: Origin, problems: Problems): string {
  const paths: string[] = [];
  // As names, the placeholders pass through the tokenizer wherever they stand.
  const marked = source.replace(placeholder, (_, path: string) => `$foyer${paths.push(path) - 1}$`);

  function rewrite({ type, value }: Token): string {
    const replace = (by: (path: string) => string): string =>
      value.replace(marker, (whole, index: string) => by(paths[Number(index)] ?? whole));

    if (value.search(marker) === -1 || type.endsWith('Comment')) return value;
    if (type === 'StringLiteral') return `$fill(${replace((path) => `#{${path}}`)})`;
    if (type.includes('Template')) return replace((path) => `\${$fill('#{${path}}')}`);
    if (value.replace(marker, '#') === '#') return replace((path) => `$read('${path}')`);
    const message = `In ${replace((path) => `#{${path}}`)}, a value would become part of the code.`;
    problems.add('bad-script', origin, `${message} Let #{…} stand alone, or in a string.`);
    return value;
  }

  const body = Array.from(jsTokens(marked), rewrite).join('');
  checkSyntax(() => compileFunction(body, parameters), origin, problems);
  return `function (${parameters.join(', ')}) {\n${body}\n}`;
}

function checkSyntax(compile: () => unknown, origin: Origin, problems: Problems): void {
  try {
    compile();
  } catch (error) {
    const message = `The script is not valid JavaScript: ${messageOf(error)}. Correct it.`;
    problems.add('bad-script', origin, message);
  }
}
