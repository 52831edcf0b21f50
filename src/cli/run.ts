import { inspect } from 'node:util';
import { StartupError } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import { parseInvocation } from './command-line.js';
import { CommandError, exitCodes, type Command } from './command.js';
import { commandHelp, generalHelp, type CommandName } from './help.js';
import { ownCopy } from './packages.js';
import { describeProblems } from './problems.js';
import { flushOutput, print, printError, printFailure, reserveOutput } from './terminal.js';

const commands: Record<CommandName, () => Promise<Command>> = {
  new: async () => (await import('./new.js')).createProject,
  dev: async () => (await import('./dev.js')).develop,
  routes: async () => (await import('./routes.js')).listRoutes,
  explain: async () => (await import('./explain.js')).explain,
  check: async () => (await import('./check.js')).check,
  types: async () => (await import('./types.js')).writeTypes,
  diff: async () => (await import('./diff.js')).diff,
  openapi: async () => (await import('./openapi.js')).printOpenApi,
};

/** Runs the command that the arguments name, and resolves to its exit code. */
export async function run(args: readonly string[]): Promise<number> {
  reserveOutput();
  const exitCode = await dispatch(args).catch(report);
  await flushOutput();
  return exitCode;
}

function report(error: unknown): number {
  if (error instanceof StartupError) {
    printError(...describeProblems(error.problems, []));
    return exitCodes.finding;
  }
  printFailure(error instanceof CommandError ? error.message : inspect(error));
  return exitCodes.failed;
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
    const command = await commands[name]();
    return command(invocation);
  }
  return exitCodes.fine;
}

function isCommand(name: string): name is CommandName {
  return Object.hasOwn(commands, name);
}
