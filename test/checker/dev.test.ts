import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { edit, startDev } from '../cli/installing.js';
import { command } from '../cli/support.js';
import { until } from '../support/process.js';
import { clinicWith } from './clinic.js';

/** Adds a route, and saves a view just as the compiler is done with it. */
async function addRouteThenSaveView(project, linkedRoute) {
  const handler = `@Get('/new') fresh(ctx: Context) { return [ctx.urlFor('${linkedRoute}')]; }`;
  edit(join(project, 'src/owners.ts'), '@Get()', `${handler}\n$&`);
  await until(() => readFileSync(join(project, 'dist/owners.js'), 'utf8').includes('fresh'));
  appendFileSync(join(project, 'views/card.eta'), '\n');
}

test('"foyer dev" keeps the declarations fresh, and reports a view as it is saved', async (t) => {
  const project = clinicWith();
  const dev = await startDev(t, project, command);
  await dev.serves('/owners', /^1$/);

  edit(join(project, 'views/list.eta'), 'owners.length', 'owners.lenght');
  await dev.waitFor(/views\/list.eta:2:15 {2}problem \[view-type]\n.*Did you mean "length"/);
  assert.ok(existsSync(join(project, 'src/foyer-types.d.ts')));

  // The old declarations refuse this link, and nobody needs to hear of that.
  await addRouteThenSaveView(project, 'Owners.fresh');
  await dev.serves('/owners/new', /owners\/new/);
  edit(join(project, 'views/list.eta'), 'owners.lenght', 'owners.length');
  await dev.waitFor(/0 problems, 0 warnings/);
  assert.doesNotMatch(dev.output, /error TS/);
  assert.equal(await dev.stop(), 0);
});

test('"foyer dev" prints an error that the new declarations do not mend', async (t) => {
  const project = clinicWith();
  const dev = await startDev(t, project, command);
  await dev.serves('/owners', /^1$/);
  await until(() => existsSync(join(project, 'src/foyer-types.d.ts')));

  await addRouteThenSaveView(project, 'Owners.frehs');
  await dev.waitFor(/error TS.*Owners.frehs/);
  await dev.waitFor(/1 error. Waiting for a change./);
  assert.equal(await dev.stop(), 0);
});
