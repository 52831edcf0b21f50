export function swappingTest(runner, options = '') {
  return `
    import assert from 'node:assert/strict';
    import { test } from '${runner}';
    import { testApp } from 'foyer-mvc/testing';
    import { Notebook } from './notebook.js';

    test('a swap holds', { timeout: 120_000 }, async () => {
      const site = await testApp({
        ${options}
        bind: (container) => container.bind(Notebook).toConstantValue({ all: () => ['Fake'] }),
      });
      const page = await site.get('/');
      await site.close();
      assert.deepEqual(page.model.notes, ['Fake']);
    });`;
}

export const vitestFiles = {
  'src/default.test.ts': swappingTest('vitest'),
  'src/scan.test.ts': swappingTest('vitest', "scan: 'src',"),
  'src/build.test.ts': swappingTest('vitest')
    .replace('./notebook.js', '../dist/notebook.js')
    .replace("get('/')", "get('/stale')"),
  'src/others.test.ts': `
    import { expect, test, vi } from 'vitest';
    import { testApp } from 'foyer-mvc/testing';
    import { Notebook } from './notebook.js';

    vi.setConfig({ testTimeout: 120_000 });

    test('a form is validated, and the container has the class that the test imported', async () => {
      const site = await testApp();
      expect((await site.post('/new', { form: { text: 'no' } })).status).toBe(422);
      await site.post('/new', { form: { text: 'Buy milk' } });
      expect(site.app.container.get(Notebook).all()).toEqual(['Buy milk']);
      await site.close();
    });

    test('a swap that misses is an error', async () => {
      const bind = (container) => container.bind(Notebook).toConstantValue({});
      await expect(testApp({ scan: 'dist', bind })).rejects.toThrow(/others.test.ts:18: .*loaded-twice/);
    });

    test('a problem has its line in the source', async () => {
      await expect(testApp({ config: [] })).rejects.toThrow(/src.notebook.ts:3: Notebook/);
    });`,
  'src/mock.test.ts': `
    import { expect, test, vi } from 'vitest';
    import { testApp } from 'foyer-mvc/testing';

    vi.mock('./notebook.js', async () => {
      const { Service } = await import('foyer-mvc');
      class Notebook { all() { return ['Mocked']; } }
      Service()(Notebook);
      return { Notebook };
    });

    test('a mocked module is scanned as mocked', { timeout: 120_000 }, async () => {
      const site = await testApp({ config: [] });
      expect((await site.get('/')).model.notes).toEqual(['Mocked']);
      await site.close();
    });`,
};

/** Needs class-transformer, iconv-lite, re2js and validator, none of which a start imports. */
export const lazyFeatures = {
  'src/lazy.ts': `
    import { Transform } from 'class-transformer';
    import { IsString } from 'class-validator';
    import { bootstrap, Post, RequestMapping, Validate } from 'foyer-mvc';
    import { Notes } from './notes.js';

    class Person {
      @IsString() @Transform(({ value }) => value.trim()) name!: string;
    }

    @RequestMapping('/lazy')
    class Lazy {
      @Post() @Validate(Person)
      add(form: Person) {
        return form;
      }
    }

    void bootstrap({ classes: [Notes, Lazy] });`,
  'foyer.xml': `
    <foyer>
      <parameter name="maxNotes" value="100"/>
      <request ref="Lazy.add">
        <validation parameterName="email" type="isEmail"/>
        <validation parameterName="code" type="matchesRegExp" arguments="(a|b+)*"/>
      </request>
    </foyer>`,
};
