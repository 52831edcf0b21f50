import { parseArgs } from 'node:util';
import { StartupError } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import { CommandError, exitCodes, type Command, type Invocation } from './command.js';
import { commandHelp, flags, generalHelp, synopsisOf, usages } from './help.js';
import type { CommandName, Usage } from './help.js';
import { ownCopy } from './packages.js';
import { describeProblems } from './problems.js';
import { paint, print } from './terminal.js';

const commands: Record<CommandName, () => Promise<Command>> = {
  new: async () => (await import('./new.js')).createProject,
  dev: async () => (await import('./dev.js')).develop,
  routes: async () => (await import('./routes.js')).listRoutes,
  explain: async () => (await import('./explain.js')).explain,
  check: async () => (await import('./check.js')).check,
  diff: async () => (await import('./diff.js')).diff,
  openapi: async () => (await import('./openapi.js')).printOpenApi,
};

/** Runs the command that the arguments name, and resolves to its exit code. */
export async function run(args: readonly string[]): Promise<number> {
  // A reader such as `head` may leave early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  try {
    return await dispatch(args);
  } catch (error) {
    if (error instanceof StartupError) {
      console.error(describeProblems(error.problems, []).join('\n'));
      return exitCodes.finding;
    }
    console.error(paint('red', 'foyer:'), error instanceof CommandError ? error.message : error);
    return exitCodes.failed;
  }
}

async function dispatch(args: readonly string[]): Promise<number> {
  const helpWords = ['--help', '-h'];
  const [name, ...rest] = args[0] === 'help' ? [...args.slice(1), '--help'] : args;
  if (name === undefined || helpWords.includes(name)) {
    print(...generalHelp());
  } else if (name === '--version' || name === '-v') {
    print(ownCopy.manifest.version ?? '');
  } else if (!isCommand(name)) {
    const cure = didYouMean(name, Object.keys(commands)) || ' Run "foyer --help" for a list.';
    throw new CommandError(`There is no command "${name}".${cure}`);
  } else if (rest.some((argument) => helpWords.includes(argument))) {
    print(...commandHelp(name));
  } else {
    const invocation = parseInvocation(name, rest);
    return (await commands[name]())(invocation);
  }
  return exitCodes.fine;
}

function isCommand(name: string): name is CommandName {
  return Object.hasOwn(commands, name);
}

function parseInvocation(name: CommandName, args: string[]): Invocation {
  const usage: Usage = usages[name];
  const known = usage.flags.map((flag) => `--${flag}`);
  const { tokens } = parseArgs({ args, options: flags, strict: false, tokens: true });
  for (const token of tokens.filter((each) => each.kind === 'option')) {
    const { rawName, value } = token;
    if (!known.includes(rawName)) {
      const cure = didYouMean(rawName, known) || ` It takes ${known.join(', ')}.`;
      throw new CommandError(`"foyer ${name}" has no option ${rawName}.${cure}`);
    }
    const takesValue = flags[token.name as keyof typeof flags].type === 'string';
    if (takesValue !== (value !== undefined) || value?.startsWith('-')) {
      throw new CommandError(`The option ${rawName} takes ${takesValue ? 'a' : 'no'} value.`);
    }
  }

  const { values, positionals } = parseArgs({ args, options: flags, allowPositionals: true });
  const expected = usage.operands.replace(/\[.*\]/, '').match(/\S+/g)?.length ?? 0;
  const fits = values.syntax ? positionals.length > 0 : positionals.length === expected;
  if (!fits) {
    const example = `foyer ${name} ${usage.examples.at(-1)}`;
    throw new CommandError(`Write "${synopsisOf(name)}", as in: ${example}`);
  }
  return { ...values, operands: positionals };
}
