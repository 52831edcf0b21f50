import { aligned, paint } from './terminal.js';

export const flags = {
  entry: {
    type: 'string',
    value: 'FILE',
    help: 'The compiled entry script. By default, "main" in package.json.',
  },
  config: {
    type: 'string',
    multiple: true,
    value: 'FILE',
    help: "One more XML file, over the application's own. May be repeated.",
  },
  json: { type: 'boolean', help: 'Print JSON.' },
  syntax: { type: 'boolean', help: 'Check only the given XML files, without an application.' },
  strict: { type: 'boolean', help: 'Exit with 1 on a warning too.' },
  from: {
    type: 'string',
    value: 'SPEC',
    help: 'Depend on this git URL, tarball or version of Foyer, not on a packed copy of this one.',
  },
} as const;

export interface Usage {
  readonly operands: string;
  readonly summary: string;
  readonly flags: readonly (keyof typeof flags)[];
  readonly examples: readonly string[];
}

const reporting = ['entry', 'config', 'json'] as const;

export const usages = {
  new: {
    operands: 'DIR',
    summary: 'Create a small working application.',
    flags: ['from'],
    examples: ['notes'],
  },
  dev: {
    operands: '',
    summary: 'Compile, run, and restart on a change.',
    flags: ['entry', 'config'],
    examples: ['', '--config deploy/staging.xml'],
  },
  routes: {
    operands: '',
    summary: 'List each route with its methods, path, guards and origin.',
    flags: reporting,
    examples: ['', '--config deploy/production.xml'],
  },
  explain: {
    operands: 'METHOD URL',
    summary: 'Show what answers a request, and all that it passes on the way.',
    flags: reporting,
    examples: ["GET '/?action=signUp'", 'POST /products', 'GET /products/7'],
  },
  check: {
    operands: '[--syntax FILE...]',
    summary: 'Report every problem and warning. Exits with 1 on a problem.',
    flags: [...reporting, 'strict', 'syntax'],
    examples: ['--strict', '--config deploy/production.xml', '--syntax WEB-INF/*.xml'],
  },
  types: {
    operands: '',
    summary: 'Declare the views, routes and messages for tsc and editors.',
    flags: reporting,
    examples: [''],
  },
  diff: {
    operands: 'FILE',
    summary: 'Show what an XML file would change. Exits with 1 if it opens anything.',
    flags: reporting,
    examples: ['deploy/production.xml'],
  },
  openapi: {
    operands: '',
    summary: 'Print OpenAPI 3.1 for the routes as deployed.',
    flags: reporting,
    examples: ['--config deploy/production.xml > openapi.json'],
  },
} satisfies Record<string, Usage>;

export type CommandName = keyof typeof usages;

export function generalHelp(): string[] {
  const commands = Object.entries(usages).map(([name, { operands, summary }]) => [
    `${paint('cyan', name)} ${operands}`,
    summary,
  ]);
  return [
    `${paint('bold', 'Usage:')} foyer COMMAND [OPTIONS]`,
    '',
    ...aligned(commands, '  '),
    '',
    'Run "foyer COMMAND --help" for its options, and "foyer --version" for the version.',
  ];
}

export function commandHelp(name: CommandName): string[] {
  const usage: Usage = usages[name];
  const options = usage.flags.map((flagName) => {
    const flag = flags[flagName];
    return [`${paint('cyan', `--${flagName}`)} ${'value' in flag ? flag.value : ''}`, flag.help];
  });
  return [
    `${paint('bold', 'Usage:')} ${synopsisOf(name)} [OPTIONS]`,
    '',
    usage.summary,
    '',
    ...aligned(options, '  '),
    '',
    paint('bold', 'Examples:'),
    ...usage.examples.map((example) => `  foyer ${name} ${example}`.trimEnd()),
  ];
}

export function synopsisOf(name: CommandName): string {
  return `foyer ${name} ${usages[name].operands}`.trimEnd();
}
