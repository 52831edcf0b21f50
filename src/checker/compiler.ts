import { execFile } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { basename, join, parse, resolve } from 'node:path';
import { declarationsName } from './generating/declarations.js';

export interface Diagnostic {
  /** Absolute. Absent for a mistake in the options. */
  readonly file: string | undefined;
  readonly line: number;
  readonly column: number;
  readonly code: number;
  /** The message, and below it ever more exact causes. */
  readonly lines: string[];
}

/** What `tsc --showConfig` prints. */
interface Configuration {
  readonly compilerOptions?: { readonly target?: string; readonly lib?: readonly string[] };
  readonly files?: readonly string[];
  readonly references?: unknown;
}

const checkingOptions = {
  allowJs: true,
  noEmit: true,
  noCheck: false,
  skipLibCheck: true,
  composite: false,
  incremental: false,
  tsBuildInfoFile: null,
  declaration: false,
  declarationDir: null,
  declarationMap: false,
  emitDeclarationOnly: false,
  isolatedDeclarations: false,
  noUnusedLocals: false,
  noUnusedParameters: false,
  noImplicitReturns: false,
  noFallthroughCasesInSwitch: false,
  noPropertyAccessFromIndexSignature: false,
  allowUnreachableCode: true,
  useUnknownInCatchVariables: false,
};

const diagnosticLine = /^(?:(.+?)\((\d+),(\d+)\): )?error TS(\d+): (.*)/;

/** The project's own TypeScript, through its command line, which versions 6 and 7 share. */
export class Compiler {
  /** The project's source files, without the one that `foyer types` writes. */
  readonly sources: readonly string[];
  /** That one, if the project includes it. */
  readonly declarations: string | undefined;

  private constructor(
    readonly folder: string,
    private readonly typescript: string,
    private readonly configuration: Configuration,
  ) {
    const files = (configuration.files ?? []).map((file) => resolve(folder, file));
    this.declarations = files.find((file) => basename(file) === declarationsName);
    this.sources = files.filter((file) => basename(file) !== declarationsName);
  }

  /** Gives the reason instead, where the source or TypeScript is absent. */
  static async of(folder: string, typescript: string | undefined): Promise<Compiler | string> {
    if (!existsSync(join(folder, 'tsconfig.json'))) return 'there is no tsconfig.json here';
    if (typescript === undefined) return 'TypeScript is not installed here';
    const output = await runCompiler(typescript, folder, ['--showConfig']);
    const isEmpty = /error TS1800[23]:/.test(output);
    if (!isEmpty && !output.startsWith('{')) {
      return `TypeScript cannot read tsconfig.json: ${output.trim().replace(/\.$/, '')}`;
    }

    const compiler = new Compiler(folder, typescript, isEmpty ? {} : JSON.parse(output));
    const hasSource = compiler.sources.some((file) => existsSync(file));
    return hasSource ? compiler : 'the source that tsconfig.json names is not here';
  }

  /** Checks the source with more files, by a configuration that it writes to `configFile`. */
  async check(configFile: string, more: readonly string[]): Promise<Diagnostic[]> {
    const { folder, configuration } = this;
    const { target = 'esnext', lib = [target] } = configuration.compilerOptions ?? {};
    // With the browser's globals, a forgotten `it.` before `name` or `status` would pass.
    const ofServer = lib.filter((name) => !/dom|webworker|scripthost/i.test(name));
    const own = { rootDir: parse(folder).root, lib: [...ofServer, 'es2023'] };
    const config = {
      extends: './tsconfig.json',
      compilerOptions: { ...checkingOptions, ...own },
      files: [...this.sources, ...more],
      include: [],
      references: configuration.references,
    };
    writeFileSync(configFile, JSON.stringify(config));
    return diagnosticsIn(await runCompiler(this.typescript, folder, ['-p', configFile]), folder);
  }
}

/** TypeScript 6 keeps nearly all that it allocates, so a small young generation only costs time. */
const nodeFlags = ['--min-semi-space-size=64', '--max-semi-space-size=64'];

function runCompiler(typescript: string, cwd: string, args: readonly string[]): Promise<string> {
  const all = [
    ...nodeFlags,
    join(typescript, 'bin/tsc'),
    ...args,
    '--pretty',
    'false',
    '--locale',
    'en',
  ];
  return new Promise((done, fail) => {
    execFile(process.execPath, all, { cwd, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (!error || /error TS\d/.test(stdout)) done(stdout);
      else fail(new Error(`TypeScript failed: ${stderr.trim() || error.message}`));
    });
  });
}

function diagnosticsIn(output: string, folder: string): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  for (const text of output.split(/\r?\n/)) {
    const [, file, line, column, code, message] = diagnosticLine.exec(text) ?? [];
    if (message !== undefined) {
      diagnostics.push({
        file: file && resolve(folder, file),
        line: Number(line),
        column: Number(column),
        code: Number(code),
        lines: [message],
      });
    } else if (text.startsWith(' ')) {
      diagnostics.at(-1)?.lines.push(text.trim());
    }
  }
  return diagnostics;
}
