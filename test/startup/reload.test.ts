import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Get, RequestMapping, StartupError } from 'foyer-mvc';
import { folderWith, projectWith, writeFiles } from '../support/folders.js';
import { clientFor } from '../support/http.js';
import { serve } from '../support/serve.js';
import { Echo, serveXml, until } from '../config/support.js';

const versioned = (version) => `<foyer>
  <request id="echo" handlerClass="Echo"><parameter name="v" value="${version}"/></request>
</foyer>`;
const versionOf = async (site) => (await site.get('/echo')).json.route?.v;
const shows = (site, version) => until(async () => (await versionOf(site)) === version);
const save = (site, xml) => writeFiles(site.root, { 'foyer.xml': xml });

/** Sees the configuration before a pause, after it, and again after a forward. */
function relayWith(pause) {
  @RequestMapping()
  class Relay {
    @Get('/relay') async first(ctx) {
      ctx.state.seen = [ctx.route.parameters.v];
      await pause();
      ctx.state.seen.push(ctx.application.parameters.v, ctx.urlFor('next').slice('/end/'.length));
      return 'next';
    }
    @Get('/end') last(ctx) {
      return [...ctx.state.seen, ctx.route.parameters.v];
    }
  }
  return Relay;
}

const relayed = (version) => `<foyer>
  <parameter name="v" value="${version}"/>
  <url id="next" url="/end/${version}"/>
  <request ref="Relay.first"><parameter name="v" value="${version}"/></request>
  <request ref="Relay.last" path="/end/${version}"><parameter name="v" value="${version}"/></request>
</foyer>`;

describe('reload()', () => {
  test('a request in flight finishes on the old configuration', async (t) => {
    const waiting = [];
    const classes = [relayWith(() => new Promise((resolve) => waiting.push(resolve)))];
    const site = await serveXml(t, relayed('old'), { classes });
    const first = site.get('/relay');
    await until(() => waiting.length === 1);
    save(site, relayed('new'));
    await site.app.reload();
    const second = site.get('/relay');
    await until(() => waiting.length === 2);
    for (const resume of waiting) resume();
    assert.deepEqual((await first).json, ['old', 'old', 'old', 'old']);
    assert.deepEqual((await second).json, ['new', 'new', 'new', 'new']);
  });

  test('a broken file changes nothing, and its problems are logged', async (t) => {
    const site = await serveXml(t, versioned('1'), { classes: [Echo] });
    save(site, versioned('2').replace('</foyer>', '<gaurd/></foyer>'));
    await assert.rejects(site.app.reload(), StartupError);
    assert.equal(await versionOf(site), '1');
    assert.match(JSON.stringify(site.logs), /foyer\.xml:3:1.*gaurd/);
  });

  test('of overlapping reloads, the last file wins', async (t) => {
    const site = await serveXml(t, versioned('0'), { classes: [Echo] });
    const reloads = ['1', '2', '3'].map((version) => {
      save(site, versioned(version));
      return site.app.reload();
    });
    await Promise.all(reloads);
    assert.equal(await versionOf(site), '3');
  });

  test('100 reloads under load, every third broken, lose and mix nothing', async (t) => {
    const site = await serveXml(t, relayed('0'), { classes: [relayWith(() => sleep(2))] });
    const answers = [];
    let isDone = false;
    const clients = Array.from({ length: 8 }, async () => {
      while (!isDone) answers.push(await site.get('/relay'));
    });
    const good = ['0'];
    try {
      for (let round = 1; round <= 100; round++) {
        const xml = relayed(String(round));
        if (round % 3 === 0) {
          save(site, round % 2 ? xml.slice(0, -20) : xml.replace('Relay.last', 'Relay.lost'));
          await assert.rejects(site.app.reload(), StartupError);
        } else {
          save(site, xml);
          await site.app.reload();
          good.push(String(round));
        }
        assert.equal((await site.get('/relay')).json[0], good.at(-1));
      }
    } finally {
      isDone = true;
      await Promise.all(clients);
    }
    assert.ok(answers.length >= 100);
    for (const { status, json } of answers) {
      assert.equal(status, 200);
      assert.ok(good.includes(json[0]));
      assert.deepEqual(json, Array(4).fill(json[0]));
    }
  });
});

describe('watch', { concurrency: true }, () => {
  const watching = (t, options) => serve(t, { classes: [Echo], watch: true, ...options });

  test('follows edits and renames, and outlives a broken one', async (t) => {
    const site = await watching(t, { files: { 'foyer.xml': versioned('1') } });
    save(site, '<foyer');
    await until(() => JSON.stringify(site.logs).includes('bad-xml'));
    assert.equal(await versionOf(site), '1');
    for (const version of ['2', '3']) {
      writeFiles(site.root, { 'foyer.tmp': versioned(version) });
      renameSync(join(site.root, 'foyer.tmp'), join(site.root, 'foyer.xml'));
      await shows(site, version);
    }
  });

  function relink(root, target, name) {
    symlinkSync(target, join(root, 'next'));
    renameSync(join(root, 'next'), join(root, name));
  }

  test('follows a swapped link to the file', async (t) => {
    const root = folderWith({ 'a.xml': versioned('a'), 'b.xml': versioned('b') });
    relink(root, 'a.xml', 'foyer.xml');
    const site = await watching(t, { root });
    relink(root, 'b.xml', 'foyer.xml');
    await shows(site, 'b');
  });

  test('follows a swapped link to its folder, as in a ConfigMap', async (t) => {
    const root = folderWith({ '..a/foyer.xml': versioned('a'), '..b/foyer.xml': versioned('b') });
    relink(root, '..a', '..data');
    relink(root, '..data/foyer.xml', 'foyer.xml');
    const site = await watching(t, { root });
    relink(root, '..b', '..data');
    await shows(site, 'b');
  });

  test('sees a default file appear, in a new folder, and keeps it when it goes', async (t) => {
    const site = await watching(t, {});
    mkdirSync(join(site.root, 'WEB-INF'));
    writeFiles(site.root, { 'WEB-INF/controller.xml': versioned('1') });
    await shows(site, '1');
    rmSync(join(site.root, 'WEB-INF'), { recursive: true });
    await assert.rejects(site.app.reload(), /controller\.xml.*unreadable-file/);
    await shows(site, '1');
  });

  test('is off by default', async (t) => {
    const files = { 'foyer.xml': versioned('1') };
    const unwatched = await serve(t, { classes: [Echo], files });
    const watched = await watching(t, { root: unwatched.root });
    for (const version of ['2', '3']) {
      save(watched, versioned(version));
      await shows(watched, version);
    }
    assert.equal(await versionOf(unwatched), '1');
  });
});

describe('in a process of its own', () => {
  function run(t, statements) {
    const main = `import { bootstrap, createApp } from 'foyer-mvc';
      class Echo { handleRequest(ctx) { return { route: ctx.route.parameters }; } }
      const options = { classes: [Echo], logger: false, port: 0, host: '127.0.0.1' };
      ${statements}`;
    const root = projectWith({ 'main.js': main, 'foyer.xml': versioned('1') });
    const child = spawn(process.execPath, ['main.js'], { cwd: root, stdio: ['ignore', 'pipe', 2] });
    t.after(() => child.kill());
    return { root, child };
  }

  test('SIGHUP reloads', async (t) => {
    const { root, child } = run(t, 'console.log((await bootstrap(options)).url);');
    const [url] = await once(child.stdout, 'data');
    const site = { root, ...clientFor(String(url).trim()) };
    save(site, versioned('2'));
    child.kill('SIGHUP');
    await shows(site, '2');
  });

  test('watching does not hold it open', { timeout: 30_000 }, async (t) => {
    const { child } = run(t, 'await createApp({ ...options, watch: true });');
    assert.deepEqual(await once(child, 'exit'), [0, null]);
  });
});
