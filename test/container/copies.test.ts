import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { projectWith, repository } from '../support/folders.js';
import { problemsOf, serve } from '../support/serve.js';

function mailerModule(decorator, methods = 'send() {}') {
  return `
    import { Service } from 'foyer-mvc';
    import { injectable } from 'inversify';
    export class Mailer { ${methods} }
    ${decorator}()(Mailer);`;
}

async function swapping(root, file) {
  const { Mailer } = await import(pathToFileURL(join(root, file)));
  return { root, scan: 'dist', bind: (container) => container.bind(Mailer).toConstantValue({}) };
}

for (const decorator of ['Service', 'injectable']) {
  test(`a swap of a second copy of a class with @${decorator} is an error`, async () => {
    const module = mailerModule(decorator);
    const root = projectWith({ 'dist/mailer.js': module, 'other/mailer.js': module });

    const [{ code, place, message }] = await problemsOf(await swapping(root, 'other/mailer.js'));
    assert.deepEqual([code, place], ['loaded-twice', 'the option bind']);
    assert.match(message, /Mailer was loaded twice.*dist\/mailer\.js/);
  });

  test(`another class with the same name and @${decorator} may be bound`, async (t) => {
    const root = projectWith({
      'dist/mailer.js': mailerModule(decorator),
      'library/mailer.js': mailerModule(decorator, 'deliver() {}'),
    });
    const { logs } = await serve(t, await swapping(root, 'library/mailer.js'));
    assert.deepEqual(
      logs.filter(({ level }) => level > 30),
      [],
    );
  });
}

test('classes that a second copy of Foyer decorated are an error, not a 404', async () => {
  const root = projectWith({
    'dist/pages.js': `
      import { RequestMapping } from '../copy/decorators/routes.js';
      export class Pages { handleRequest() {} }
      RequestMapping('/')(Pages);`,
  });
  cpSync(join(repository, 'dist'), join(root, 'copy'), { recursive: true });
  const [{ code, message }] = await problemsOf({ root, scan: 'dist' });

  assert.equal(code, 'loaded-twice');
  assert.match(message, /foyer-mvc was loaded twice.*npm dedupe/);
});

test('a scan that can read none of its classes is an error that names a way', async () => {
  const root = projectWith({ 'src/pages.ts': "@RequestMapping('/') export class Pages {}" });
  const [{ code, message }] = await problemsOf({ root, scan: 'src' });

  assert.equal(code, 'scan-failed');
  assert.match(message, /only in TypeScript files, such as .*src\/pages\.ts.*"dist".*Vitest/);
});
