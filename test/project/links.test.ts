import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { test } from 'node:test';
import { repository } from '../support/folders.js';
import { pageNames, parsePage, readManual, textOf } from './manual.js';

const manual = await readManual();

/** As GitHub makes them: a repeated heading gets `-1`, `-2` and so on. */
function anchorsOf(nodes) {
  const slugs = nodes
    .filter(({ type }) => type === 'heading')
    .map((heading) => textOf(heading).toLowerCase())
    .map((title) => title.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-'));
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

function localLinksIn(nodes) {
  const links = nodes.filter(({ url }) => url !== undefined && !/^[a-z]+:/.test(url));
  return links.map(({ url, page, place }) => {
    const [path, anchor] = url.split('#').map(decodeURIComponent);
    const target = path === '' ? page : posix.join(posix.dirname(page), path);
    return { url, page, place, target, anchor };
  });
}

function brokenLinksIn(nodes) {
  const resolves = ({ target, anchor }) => {
    if (target.startsWith('..') || !existsSync(join(repository, target))) return false;
    return !anchor || anchorsOf(manual.filter(({ page }) => page === target)).includes(anchor);
  };
  return localLinksIn(nodes)
    .filter((link) => !resolves(link))
    .map(({ place, url }) => `${place}: ${url}`);
}

test('every relative link and anchor resolves', () => {
  assert.deepEqual(brokenLinksIn(manual), []);
});

test('a missing file, a missing anchor and a link out of the repository are noticed', async () => {
  const markdown =
    '[a](routes.md#paths) [b](gone.md) [c](routes.md#gone) ![d](gone.svg) [e](../..)';
  assert.deepEqual(brokenLinksIn(await parsePage('docs/faulty.md', markdown)), [
    'docs/faulty.md:1: gone.md',
    'docs/faulty.md:1: routes.md#gone',
    'docs/faulty.md:1: gone.svg',
    'docs/faulty.md:1: ../..',
  ]);
});

test('the README links to every other page', () => {
  const links = localLinksIn(manual).filter(({ page }) => page === 'README.md');
  const reached = ['README.md', ...links.map(({ target }) => target)];
  assert.deepEqual(
    pageNames.filter((name) => !reached.includes(name)),
    [],
  );
});
