import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { CommandError, exitCodes, type Invocation } from './command.js';
import { ownCopy } from './packages.js';
import { paint, print } from './terminal.js';

const packedParts = ['dist', 'src', 'tsconfig.base.json', 'LICENSE'];
/** The types come from the compiled application, and only then can its code be held to them. */
const compiling = 'tsc --noCheck && foyer types && tsc';

export async function createProject({ operands, from }: Invocation): Promise<number> {
  const [folder = ''] = operands;
  if (!isVacant(folder)) {
    throw new CommandError(`"${folder}" is not an empty folder. Name a new one.`);
  }
  const foyer = from === undefined ? vendorOwnCopy(folder) : specFor(from);
  fs.cpSync(join(ownCopy.folder, 'src/cli/template'), folder, { recursive: true });
  // npm leaves a .gitignore out of a package.
  fs.renameSync(join(folder, 'gitignore'), join(folder, '.gitignore'));
  writeManifest(folder, manifestFor(basename(resolve(folder)), foyer));

  const quoted = /^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`;
  const steps = [`cd ${quoted}`, 'npm install', 'npm run dev'];
  print(`Created ${folder}. To start it:`, '', ...steps.map((step) => `  ${paint('cyan', step)}`));
  return exitCodes.fine;
}

function isVacant(folder: string): boolean {
  if (!fs.existsSync(folder)) return folder !== '';
  return (
    fs.statSync(folder).isDirectory() && fs.readdirSync(folder).every((name) => name === '.git')
  );
}

/** A path is relative to where it was typed, not to the new folder. */
function specFor(from: string): string {
  return fs.existsSync(from) ? `file:${resolve(from)}` : from;
}

/** Packs this very Foyer into the project, which then installs wherever it is checked out. */
function vendorOwnCopy(folder: string): string {
  const stage = fs.mkdtempSync(join(tmpdir(), 'foyer-new-'));
  try {
    for (const part of packedParts) {
      fs.cpSync(join(ownCopy.folder, part), join(stage, part), { recursive: true });
    }
    // Packing would run the build, which an installed copy has neither the need nor the tools for.
    writeManifest(stage, { ...ownCopy.manifest, scripts: undefined, workspaces: undefined });
    const npm = spawnSync('npm pack --no-dry-run', { cwd: stage, shell: true, encoding: 'utf8' });
    const tarball = fs.readdirSync(stage).find((name) => name.endsWith('.tgz'));
    if (tarball === undefined) {
      throw new CommandError(`"npm pack" failed, so give --from SPEC instead.\n${npm.stderr}`);
    }
    fs.cpSync(join(stage, tarball), join(folder, 'vendor', tarball));
    return `file:vendor/${tarball}`;
  } finally {
    fs.rmSync(stage, { recursive: true, force: true });
  }
}

function manifestFor(folderName: string, foyer: string): object {
  const { peerDependencies, devDependencies } = ownCopy.manifest;
  const words = folderName.toLowerCase().match(/[a-z\d]+/g) ?? ['application'];
  return {
    name: words.join('-'),
    version: '0.1.0',
    private: true,
    type: 'module',
    main: 'dist/main.js',
    scripts: {
      dev: 'foyer dev',
      // tsc leaves the output of a renamed file behind, and the scan would find both.
      build: `node -e "fs.rmSync('dist', { recursive: true, force: true })" && ${compiling}`,
      start: 'node --enable-source-maps dist/main.js',
      test: 'npm run build && node --enable-source-maps --test dist/*.test.js',
    },
    dependencies: {
      'class-validator': peerDependencies?.['class-validator'],
      'foyer-mvc': foyer,
      inversify: peerDependencies?.inversify,
    },
    devDependencies: {
      '@types/node': `^${parseInt(process.versions.node)}`,
      typescript: devDependencies?.typescript,
    },
  };
}

function writeManifest(folder: string, manifest: object): void {
  fs.writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, undefined, 2)}\n`);
}
