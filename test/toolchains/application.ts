import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { shell } from '../cli/installing.js';
import { command, runIn } from '../cli/support.js';
import { blocksIn, readPage } from '../project/manual.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { startApplication } from '../support/process.js';

const tools = [
  '@swc-node/register@1.12.1',
  '@swc/cli@0.8.2',
  '@swc/core@1.16.31',
  'class-transformer@0.5.1',
  'esbuild@0.28.2',
  'pnpm@10.34.10',
  'tsx@4.23.16',
  'typescript-7@npm:typescript@7.1.2',
  'vitest@4.1.12',
];

export const manual = await readPage('docs/compiling.md');
const [bundleEntry, commonJsEntry] = blocksIn(manual, 'ts').map(({ value }) => value);
export const entries = { bundle: bundleEntry, commonJs: commonJsEntry };

const folder = folderWith();
const pristine = join(folder, 'notes');
const installed = join(folder, 'installed');
export const packages = join(installed, 'node_modules');

/** One tarball and one installation serve every way: each gets a folder below it. */
export async function install() {
  await shell(folder, process.execPath, command, 'new', 'notes');
  cpSync(pristine, installed, { recursive: true });
  await shell(installed, 'npm', 'install', '--ignore-scripts', '--save-dev', ...tools);
}

/** What `foyer new` wrote, with these files over it. */
export function newApplication(files = {}, parent = installed) {
  const root = folderWith({}, parent);
  cpSync(pristine, root, { recursive: true });
  writeFiles(root, files);
  return root;
}

export function manifestWith(changes) {
  const manifest = JSON.parse(readFileSync(join(pristine, 'package.json'), 'utf8'));
  return JSON.stringify({ ...manifest, ...changes });
}

/** Runs a command line of the installed tools, whatever its outcome. */
export function attempt(root, line) {
  const [program, ...args] = line.split(' ');
  const PATH = [join(packages, '.bin'), process.env.PATH].join(delimiter);
  const env = { PATH, PORT: '0', NO_COLOR: '1', NODE_V8_COVERAGE: '' };
  return runIn(root, program === 'node' ? process.execPath : program, args, env);
}

export async function run(root, line) {
  const { code, stdout, stderr } = await attempt(root, line);
  assert.equal(code, 0, `${line}\n${stdout}\n${stderr}`);
  return stdout;
}

/** Both versions of TypeScript call their command `tsc`. */
export function compile(root, typescript = 'typescript') {
  return shell(root, process.execPath, join(packages, typescript, 'bin/tsc'));
}

/** The command line in the manual's table that begins with these words. */
export function documented(start) {
  const page = readFileSync(new URL('../../docs/compiling.md', import.meta.url), 'utf8');
  return new RegExp(`\`(${start} [^\`]+)\``).exec(page)[1];
}

/** Starts the application and uses its service, setting, form, session and views. */
export async function assertItServes(t, root, args = ['dist/main.js']) {
  const site = await startApplication(t, args, { cwd: root, env: { NODE_V8_COVERAGE: '' } });
  const headers = { accept: 'text/html' };
  const refused = await site.post('/new', { form: { text: 'no' }, headers });
  const { cookie } = await site.post('/new', { form: { text: 'Buy milk' }, headers });

  assert.equal(refused.status, 422);
  assert.match(refused.text, /Write 3 to 200 characters/);
  assert.match(
    (await site.get('/', { headers: { cookie } })).text,
    /Your note was added[^]*Buy milk/,
  );
  assert.equal((await site.get('/style.css')).status, 200);
  assert.doesNotMatch(site.output, /"level":[456]0/);
  return site;
}
