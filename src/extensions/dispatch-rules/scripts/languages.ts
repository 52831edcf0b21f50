import { accessSync, constants, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { ownFile } from '../../../server/own-files.js';
import type { ScriptLanguage } from '../model.js';

export interface InterpreterCommand {
  readonly program: string;
  readonly arguments: readonly string[];
  readonly environment?: Readonly<Record<string, string>>;
}

interface Language {
  readonly name: string;
  readonly extension: string;
  /** Finds the definition of `vrd_main` in a script. */
  readonly main: RegExp;
  /** What to install where `locate` finds nothing. */
  readonly needs: string;
  locate(): InterpreterCommand | undefined;
}

export const languages: Record<ScriptLanguage, Language> = {
  javascript: {
    name: 'JavaScript',
    extension: '.js',
    main: /^[ \t]*(?:(?:async +)?function\s+vrd_main\s*\(|(?:(?:var|let|const) +)?vrd_main *=(?!=))/m,
    needs: 'Node.js',
    locate: () => commandFor(process.execPath, 'runner.js'),
  },
  python: {
    name: 'Python',
    extension: '.py',
    main: /^def +vrd_main *\(/m,
    needs: 'Python 3 (on Debian: apt install python3), so that python3 is on the PATH',
    locate: () => commandFor(findProgram('python3') ?? findProgram('python'), 'runner.py'),
  },
  ruby: {
    name: 'Ruby',
    extension: '.rb',
    main: /^[ \t]*def +vrd_main\b/m,
    needs: 'Ruby (on Debian: apt install ruby), so that ruby is on the PATH',
    locate: () => commandFor(findProgram('ruby'), 'runner.rb'),
  },
  groovy: {
    name: 'Groovy',
    extension: '.groovy',
    main: /^[ \t]*(?:[\w.]+ +){1,3}vrd_main *\( *\)\s*(?:\{|throws )/m,
    needs:
      'Groovy and Java (on Debian: apt install groovy), so that groovy and java are on the PATH',
    locate() {
      const command = commandFor(findProgram('groovy'), 'runner.groovy');
      const JAVA_HOME = process.env.JAVA_HOME || findJavaHome();
      return command && JAVA_HOME ? { ...command, environment: { JAVA_HOME } } : undefined;
    },
  },
};

function commandFor(program: string | undefined, runner: string): InterpreterCommand | undefined {
  // The runners are not compiled, so they stay in the package's src folder.
  const file = ownFile(`src/extensions/dispatch-rules/scripts/runners/${runner}`, 'A script');
  return program === undefined ? undefined : { program, arguments: [file] };
}

function findJavaHome(): string | undefined {
  const java = findProgram('java');
  return java && dirname(dirname(realpathSync(java)));
}

function findProgram(name: string): string | undefined {
  const fileName = process.platform === 'win32' ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, fileName)).find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
