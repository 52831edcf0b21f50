import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { projectWith } from '../support/folders.js';
import { problemsOf, serve } from '../support/serve.js';

const explode = 'class Trap {}; throw new Error("imported");';
const answering = (name) => `class ${name} { handleRequest() { return { from: '${name}' }; } }`;

function routesTo(...names) {
  const requests = names.map((name, id) => `<request id="r${id}" handlerClass="${name}"/>`);
  return `<foyer>${requests.join('')}</foyer>`;
}

async function answersOf(t, root, count) {
  const { get } = await serve(t, { root, classes: undefined, scan: [join(root, 'app')] });
  const answers = await Promise.all(Array.from({ length: count }, (_, id) => get(`/r${id}`)));
  return answers.map(({ json }) => json.from);
}

async function scanProblems(files) {
  const root = projectWith(files);
  return problemsOf({ root, classes: undefined, scan: [root] });
}

/** Runs the project's main.js, which must end by itself. */
function runMain(files, entry = 'main.js') {
  const options = { cwd: projectWith(files), timeout: 60_000 };
  return promisify(execFile)(process.execPath, [entry], options).catch((failure) => failure);
}

const main = `import { createApp } from 'foyer-mvc';
  export const shared = 1;
  export class InEntry {}
  const app = await createApp({ logger: false });
  console.log('started');
  await app.close();`;

test('classes are found however a module exports them', async (t) => {
  const root = projectWith({
    'app/named.js': `export ${answering('Named')}`,
    'app/deep/default.mjs': `export default ${answering('ByDefault')}`,
    'app/Anonymous.js': `export default ${answering('')}`,
    'app/renamed.js': `${answering('Inner')}; export { Inner as Outer };`,
    'app/whole.cjs': `module.exports = ${answering('Whole')}`,
    'app/computed.cjs': `${answering('Computed')}; Object.assign(module.exports, { Computed });`,
    'app/tricky.js': `const quote = /[\`'"/*]/; export ${answering('AfterRegex')}`,
    'foyer.xml': routesTo(
      'Named',
      'ByDefault',
      'Anonymous',
      'Outer',
      'Whole',
      'Computed',
      'AfterRegex',
    ),
  });
  assert.deepEqual(await answersOf(t, root, 7), [
    'Named',
    'ByDefault',
    '',
    'Inner',
    'Whole',
    'Computed',
    'AfterRegex',
  ]);
});

test('a re-exported class is one class, at home where it is declared', async (t) => {
  const root = projectWith({
    'app/a/index.js': 'export class Other {}; export * from "../b/page.js";',
    'app/b/page.js': `export ${answering('Page')}; export default Page;`,
    'foyer.xml': routesTo('Page', 'b.Page'),
  });
  assert.deepEqual(await answersOf(t, root, 2), ['Page', 'Page']);
});

test('symbolic links are followed, but neither in circles nor into nothing', async (t) => {
  const root = projectWith({
    'app/own.js': `export ${answering('Own')}`,
    'elsewhere/linked.js': `export ${answering('Linked')}`,
    'foyer.xml': routesTo('Own', 'Linked'),
  });
  symlinkSync(join(root, 'elsewhere'), join(root, 'app/link'));
  symlinkSync(join(root, 'app'), join(root, 'app/circle'));
  symlinkSync(join(root, 'gone.js'), join(root, 'app/dangling.js'));
  assert.deepEqual(await answersOf(t, root, 2), ['Own', 'Linked']);
});

test('tests, packages, scripts, public files and the entry script are not imported', async () => {
  const files = {
    'main.js': main,
    'a.test.js': explode,
    'a.spec.mjs': explode,
    'test/helper.js': explode,
    '__tests__/a.js': explode,
    '.cache/a.js': explode,
    'node_modules/a/index.js': explode,
    'public/widget.js': explode,
    'source.ts': explode,
    'seed.js': `// class Comment {}
      const page = { class: 'class Text {}' };
      if (page.class) { throw new Error(\`class Template {}\`); }`,
  };
  for (const entry of ['main.js', 'main']) {
    const { stdout, stderr } = await runMain(files, entry);
    assert.deepEqual([stdout, stderr], ['started\n', '']);
  }
});

test('importing the entry script is reported instead of hanging', async () => {
  const { code, stderr } = await runMain({
    'main.js': main,
    'direct.js': 'import { shared } from "./main.js"; export class Direct {}',
    'indirect.js': 'import "./lib/relay.js"; export class Indirect {}',
    'lib/relay.js': 'export * from "../main.js";',
    'awaiting.js': 'await import("./main.js"); export class Awaiting {}',
    'lazy.js': 'export class Lazy { async load() { await import("./main.js"); } }',
    'mention.js': '// import "./main.js"\nexport class Mention {}',
  });
  assert.equal(code, 1);
  assert.match(stderr, /3 problems/);
  assert.match(stderr, /direct.js → main.js.*\[imports-entry\]/);
  assert.match(stderr, /indirect.js → lib\/relay.js → main.js/);
  assert.match(stderr, /awaiting.js → main.js/);
});

test('a module that starts the application for the entry script counts as one', async () => {
  const files = { 'main.js': 'import "./start.js";', 'start.js': main };
  assert.equal((await runMain(files)).stdout, 'started\n');
  const { stderr } = await runMain({ ...files, 'a.js': 'import "./start.js"; class A {}' });
  assert.match(stderr, /a.js → start.js.*\[imports-entry\]/);
});

test('a circular import is named, once', async () => {
  const problems = await scanProblems({
    'a.js': 'import { B } from "./b.js"; export class A { static other = B; }',
    'b.js': 'import { A } from "./a.js";\nexport class B { static other = A; }',
  });
  assert.equal(problems.length, 1);
  assert.equal(problems[0].code, 'circular-import');
  assert.match(problems[0].message, /'A' before initialization \(at .*b\.js:2\)/);
});

test('every module that cannot be imported is reported', async () => {
  const problems = await scanProblems({
    'missing.js': 'import "./gone.js"; class A {}',
    'syntax.js': 'class B {',
    'throws.js': explode,
  });
  assert.deepEqual(
    problems.map(({ code, place }) => [code, place.split('/').at(-1)]),
    ['missing.js', 'syntax.js', 'throws.js'].map((file) => ['scan-failed', file]),
  );
});

test('a folder that does not exist is a problem', async () => {
  const root = projectWith();
  const [problem] = await problemsOf({ root, classes: undefined, scan: [join(root, 'dist')] });
  assert.equal(problem.code, 'scan-failed');
  assert.match(problem.message, /Cannot scan .*dist/);
});

const compiled = (name, rest) => `import { RequestMapping } from 'foyer-mvc';
  const __decorate = (decorators, type) => Reflect.decorate(decorators, type);
  let ${name} = ${answering(name)};
  ${name} = __decorate([RequestMapping('/${name}')], ${name});
  ${rest}`;

test('a mapped class that is not exported gets a warning, unless it is a base', async (t) => {
  const root = projectWith({
    'a.js': compiled('Hidden', ''),
    'b.js': compiled('Shown', 'export { Shown as Renamed };'),
    'c.js': compiled('Base', 'export class Child extends Base {}'),
  });
  const { logs } = await serve(t, { root, classes: undefined, scan: [root] });
  const warnings = logs.filter(({ code }) => code === 'no-effect').map(({ msg }) => msg);
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /a\.js: Hidden is not exported/);
});

test('the output that a renamed file left behind is named', async () => {
  const source = compiled('Search', 'export { Search };');
  const problems = await scanProblems({ 'finder.js': source, 'search.js': source });
  const { message } = problems.find(({ code }) => code === 'duplicate-id');
  assert.match(message, /finder\.js and .*search\.js.*renamed file/);
});
