import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../support/folders.js';

/** The manual's nginx example that begins with `start`, with only its addresses and files changed. */
export function documentedNginx(start, replacements) {
  const page = readFileSync(join(repository, 'docs/deployment.md'), 'utf8');
  const examples = [...page.matchAll(/```nginx\n(.*?)```/gs)].map((match) => match[1]);
  let example = examples.find((text) => text.startsWith(start));
  for (const [documented, actual] of Object.entries(replacements)) {
    assert.ok(example.includes(documented), documented);
    example = example.replace(documented, actual);
  }
  return example;
}
