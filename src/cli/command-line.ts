import { parseArgs } from 'node:util';
import { didYouMean } from '../model/suggest.js';
import { CommandError, type Invocation } from './command.js';
import { flags, synopsisOf, usages, type CommandName, type Usage } from './help.js';

export function parseInvocation(name: CommandName, args: string[]): Invocation {
  checkOptions(name, args);
  const { values, positionals } = parseArgs({ args, options: flags, allowPositionals: true });
  const { operands, examples }: Usage = usages[name];
  const required = operands.replace(/\[.*\]/, '').match(/\S+/g) ?? [];
  const fits = values.syntax ? positionals.length > 0 : positionals.length === required.length;
  if (!fits) {
    const example = `foyer ${name} ${examples.at(-1)}`;
    throw new CommandError(`Write "${synopsisOf(name)}", as in: ${example}`);
  }
  return { ...values, operands: positionals };
}

/** Node's own messages know nothing of commands, and suggest no cure. */
function checkOptions(name: CommandName, args: string[]): void {
  const known = usages[name].flags.map((flag) => `--${flag}`);
  const { tokens } = parseArgs({ args, options: flags, strict: false, tokens: true });
  for (const token of tokens.filter((each) => each.kind === 'option')) {
    const { rawName, value } = token;
    if (!known.includes(rawName)) {
      const cure = didYouMean(rawName, known) || ` It takes ${known.join(', ')}.`;
      throw new CommandError(`"foyer ${name}" has no option ${rawName}.${cure}`);
    }
    const takesValue = flags[token.name as keyof typeof flags].type === 'string';
    const isRight = takesValue ? value && !value.startsWith('-') : value === undefined;
    if (!isRight) {
      throw new CommandError(`The option ${rawName} takes ${takesValue ? 'a' : 'no'} value.`);
    }
  }
}
