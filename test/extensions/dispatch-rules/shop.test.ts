import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { repository } from '../../support/folders.js';
import { serve } from '../../support/serve.js';

test("the shop's old address leads to its gifts", async (t) => {
  const { get } = await serve(t, {
    config: [join(repository, 'sample-app/WEB-INF/vrd-config.xml')],
  });
  assert.equal((await get('/presents.html')).headers.location, '/?action=gifts');
});
