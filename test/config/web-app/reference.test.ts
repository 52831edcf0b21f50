import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createApp, StartupError } from 'foyer-mvc';
import { folderWith } from '../../support/folders.js';
import { needsServletData, shared } from '../../support/needs.js';
import { serve } from '../../support/serve.js';
import { answerTo, Echo, lineOf, Mark, users, warningsOf } from './descriptor.js';

const data = join(shared, 'servlet');
const xmlFilesIn = (folder) =>
  readdirSync(join(data, folder)).filter((name) => name.endsWith('.xml'));

test('every recorded request gets the answer that Tomcat gave', needsServletData(), async (t) => {
  let count = 0;
  for (const file of xmlFilesIn('tomcat')) {
    const name = file.replace('.xml', '');
    const table = readFileSync(join(data, 'tomcat', `${name}.tsv`), 'utf8');
    const rows = table.trimEnd().split('\n').slice(1);
    count += rows.length;

    await t.test(name, async (t) => {
      const site = await serve(t, {
        config: [join(data, 'tomcat', file)],
        classes: [Echo, Mark],
        contextPath: `/${name}`,
        trustProxy: true,
        users,
        files: { 'views/prelude.eta': '' },
      });
      const differences = [];
      async function replay(row) {
        const [method, path, user, scheme] = row.split('\t');
        const caller = { user: user === '-' ? undefined : user, secure: scheme === 'https' };
        const { answer, headers } = await answerTo(site, method, `/${name}${path}`, caller);
        const marks = headers['x-mark']?.replaceAll(', ', ',');
        const seen = [method, path, user, scheme, answer, headers['x-echo'] ?? '-', marks ?? '-'];
        if (seen.join('\t') !== row) differences.push({ tomcat: row, foyer: seen.join('\t') });
      }
      while (rows.length > 0) await Promise.all(rows.splice(0, 32).map(replay));
      assert.deepEqual(differences.slice(0, 5), []);
    });
  }
  assert.equal(count, 7847);
});

/** Classes and views for whatever a descriptor names. */
function standInsFor(source) {
  const textsOf = (element) =>
    [...source.matchAll(new RegExp(`<(?:${element})>\\s*([^<]*?)\\s*<`, 'g'))].map(
      ([, text]) => text,
    );
  const classesOf = (element, base) =>
    [...new Set(textsOf(element).map((name) => name.split('.').pop()))]
      .filter((name) => name !== 'Exception')
      .map((name) => ({ [name]: class extends base {} })[name]);
  class Listening {
    contextInitialized() {}
  }
  const classes = [
    ...classesOf('servlet-class', Echo),
    ...classesOf('filter-class', Mark),
    ...classesOf('listener-class', Listening),
    ...classesOf('exception-type', Error),
  ];
  const files = textsOf('jsp-file|location|include-prelude').map((target) =>
    /\.jspf?$/.test(target)
      ? [`views/${target.replace('/WEB-INF/', '').replace(/\.jspf?$/, '.eta')}`, '']
      : [`public${target}`, ''],
  );
  return { classes, files: Object.fromEntries(files) };
}

test('real descriptors are read unchanged', needsServletData(), async (t) => {
  const files = xmlFilesIn('descriptors');
  assert.equal(files.length, 30);
  for (const file of files) {
    const config = [join(data, 'descriptors', file)];
    const source = readFileSync(config[0], 'latin1').replace(/<!--[^]*?-->/g, (comment) =>
      comment.replace(/[^\n]/g, ''),
    );

    await t.test(`${file} lacks only classes and views`, async () => {
      const problems = await createApp({
        root: folderWith(),
        config,
        classes: [],
        logger: false,
      }).then(
        (app) => app.close().then(() => []),
        (error) => (error instanceof StartupError ? error.problems : Promise.reject(error)),
      );
      const others = problems.filter(
        ({ code }) => !['unknown-class', 'unknown-view'].includes(code),
      );
      assert.deepEqual(others, []);
    });

    await t.test(`${file} starts with them, and warns once of each part for a JVM`, async (t) => {
      const site = await serve(t, { ...standInsFor(source), config, users });
      const jvmPart = /<(run-as|(resource|resource-env|ejb|ejb-local|persistence-\w+)-ref)>/;
      const lines = source
        .split('\n')
        .flatMap((line, index) => (jvmPart.test(line) ? index + 1 : []));
      const warned = warningsOf(site).filter(({ code }) => code === 'needs-jvm');
      assert.deepEqual(
        warned.map(lineOf).sort((a, b) => a - b),
        lines,
      );
    });
  }
});
