// What the costliest legal bodies cost a server on one core, in milliseconds of its CPU time.
// JSON.parse gets a JSON body itself, and ordinary JSON of as many bytes in place of any other.
//
//   node test/bench/body-cost.js [--no-build] [PART OF A NAME]
import assert from 'node:assert/strict';
import { parseArgs } from 'node:util';
import { compile, requirePrograms } from './build.js';
import { bodies, ordinaryJson } from './costly-bodies.js';
import { startServer } from './processes.js';
import { median, table, whole } from './report.js';

const { values, positionals } = parseArgs({
  options: { 'no-build': { type: 'boolean' } },
  allowPositionals: true,
});
requirePrograms('taskset');
if (!values['no-build']) compile('.', 'test/bench/foyer');

const variant = { app: 'bodies', routes: 0 };
const server = await startServer({ script: 'foyer/dist/server.js', variant });

async function millisecondsAt(path, options) {
  return (await (await fetch(server.url + path, options)).json()).milliseconds;
}

async function medianOf(measure) {
  const figures = [];
  for (let round = 0; round < 5; round++) figures.push(await measure());
  return median(figures).toFixed(1);
}

async function costOf(path, options, statuses) {
  const before = await millisecondsAt('/cpu');
  const response = await fetch(server.url + path, options);
  const text = await response.text();
  assert.ok(statuses.includes(response.status), `${path}: ${text.slice(0, 200)}`);
  return (await millisecondsAt('/cpu')) - before;
}

async function rowOf(name, { query, headers, body }) {
  const posted = { method: 'POST', headers, body };
  const size = Buffer.byteLength(query ?? body);
  const isCompressed = headers?.['content-encoding'] !== undefined;
  const json = name.startsWith('JSON') ? body : ordinaryJson(isCompressed ? undefined : size);
  // A form with more invalid fields than the limit "fields" is a 400.
  const answers = [200, 400, 422];
  return [
    name,
    whole(size),
    await medianOf(() => millisecondsAt('/json-parse', { method: 'POST', body: json })),
    query ? '' : await medianOf(() => costOf('/read', posted, [200])),
    await medianOf(() =>
      query ? costOf(`/query?${query}`, {}, answers) : costOf('/validate', posted, answers),
    ),
  ];
}

const rows = [];
for (const [name, make] of Object.entries(bodies)) {
  if (name.includes(positionals[0] ?? '')) rows.push(await rowOf(name, make()));
}
await server.stop();
console.log(table(['Body', 'Bytes', 'JSON.parse', 'Read', 'Read and validated'], rows));
