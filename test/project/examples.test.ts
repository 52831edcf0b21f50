import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { readConfiguration } from '#src/startup/read-files.js';
import { Problems } from '#src/model/problems.js';
import { isReadable } from '../support/extensions.js';
import { folderWith, projectWith, repository } from '../support/folders.js';
import { programOf } from './compiler.js';
import { blocksIn, parsePage, readManual } from './manual.js';

const manual = await readManual();

/** Each block is a module of its own, beside the files of `foyer new`, which the tutorial imports. */
function typeErrorsIn(blocks) {
  const names = blocks.map((_, index) => `example-${index}.ts`);
  const folder = projectWith(Object.fromEntries(blocks.map(({ value }, i) => [names[i], value])));
  cpSync(join(repository, 'src/cli/template/src'), folder, { recursive: true });
  const files = names.map((name) => join(folder, name));
  const program = programOf(files);

  return blocks.flatMap(({ place }, index) => {
    const source = program.getSourceFile(files[index]);
    const errors = [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ];
    return errors.map(
      (error) => `${place}: ${ts.flattenDiagnosticMessageText(error.messageText, ' ')}`,
    );
  });
}

async function xmlProblemsIn(blocks) {
  const found = [];
  for (const { place, value } of blocks) {
    const root = folderWith({ 'example.xml': value });
    const problems = new Problems();
    await readConfiguration([join(root, 'example.xml')], root, problems);
    const all = [...problems.errors, ...problems.warnings];
    found.push(...all.map(({ code, message }) => `${place}: ${message} [${code}]`));
  }
  return found;
}

function pageWith(language, ...examples) {
  const fenced = examples.map((example) => `\`\`\`${language}\n${example}\n\`\`\`\n`);
  return parsePage('sample.md', fenced.join('\n'));
}

/** What the manual promises in prose alone. */
const promised = `
import type { Context } from 'foyer-mvc';
declare const ctx: Context;
await ctx.login({ id: 1, roles: [], nickname: 'any other field' });
export const body: unknown = ctx.request.body;`;

test('every TypeScript example compiles against the built package, and faulty ones do not', async () => {
  const more = await pageWith(
    'ts',
    "import { bootstrap } from 'foyer-mvc'; await bootstrap({ port: '80' });",
    'await bootstrap();',
    'export function untyped(value) {}',
    promised,
  );
  const blocks = blocksIn(manual, 'ts', 'typescript');
  assert.ok(blocks.length > 20);

  assert.deepEqual(typeErrorsIn([...blocks, ...blocksIn(more, 'ts')]), [
    "sample.md:1: Type 'string' is not assignable to type 'number'.",
    "sample.md:5: Cannot find name 'bootstrap'.",
    "sample.md:9: Parameter 'value' implicitly has an 'any' type.",
  ]);
});

test('every XML example is read without a problem or a warning', async () => {
  const blocks = blocksIn(manual, 'xml').filter(({ value }) => isReadable(value));
  assert.ok(blocks.length > 10);
  assert.deepEqual(await xmlProblemsIn(blocks), []);
});

test('a faulty XML example is noticed', async () => {
  const faulty = await pageWith('xml', '<foyer>', '<foyer><requst ref="A"/></foyer>');
  const [unclosed, mistyped] = await xmlProblemsIn(blocksIn(faulty, 'xml'));
  assert.match(unclosed, /^sample.md:1: .*\[bad-xml]$/);
  assert.match(mistyped, /^sample.md:5: .*\[unknown-element]$/);
});
