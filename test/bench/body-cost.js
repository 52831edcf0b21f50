// What the costliest legal bodies cost a server on one core, in milliseconds of its CPU time.
// JSON.parse gets a JSON body itself, and ordinary JSON of as many bytes in place of any other.
//
//   node test/bench/body-cost.js [--no-build] [--rounds N] [--write] [PART OF A NAME]
import assert from 'node:assert/strict';
import { parseArgs } from 'node:util';
import { compile, requirePrograms } from './build.js';
import { bodies, ordinaryJson } from './costly-bodies.js';
import { startServer } from './processes.js';
import { median, table, whole, writeTable } from './report.js';

const { values, positionals } = parseArgs({
  options: {
    'no-build': { type: 'boolean' },
    write: { type: 'boolean' },
    rounds: { type: 'string', default: '3' },
  },
  allowPositionals: true,
});
requirePrograms('taskset');
if (!values['no-build']) compile('test/bench/foyer');

const variant = { app: 'bodies', routes: 0 };
const server = await startServer({ script: 'foyer/dist/server.js', variant });

async function millisecondsAt(path, options) {
  return (await (await fetch(server.url + path, options)).json()).milliseconds;
}

async function medianOf(measure) {
  const figures = [];
  for (let round = 0; round < Number(values.rounds); round++) figures.push(await measure());
  return median(figures);
}

async function costOf(path, options, statuses) {
  const before = await millisecondsAt('/cpu');
  const response = await fetch(server.url + path, options);
  const text = await response.text();
  assert.ok(statuses.includes(response.status), `${path}: ${text.slice(0, 200)}`);
  return (await millisecondsAt('/cpu')) - before;
}

/** The paths that read a body, each in another way. Two of them also read a query. */
const readers = ['read', 'class', 'partial', 'list', 'transformer', 'zod', 'valibot'];
const queryReaders = ['class', 'zod'];

function costAt(reader, { query, headers, body }) {
  // A form with more invalid fields than the limit "fields" is a 400.
  const statuses = reader === 'read' ? [200] : [200, 400, 422];
  if (!query) return costOf(`/${reader}`, { method: 'POST', headers, body }, statuses);
  return queryReaders.includes(reader) ? costOf(`/${reader}?${query}`, {}, statuses) : 0;
}

async function measure(name, request) {
  const { query, headers, body } = request;
  const size = Buffer.byteLength(query ?? body);
  const isCompressed = headers?.['content-encoding'] !== undefined;
  const json = name.startsWith('JSON') ? body : ordinaryJson(isCompressed ? undefined : size);
  const parsing = await medianOf(() =>
    millisecondsAt('/json-parse', { method: 'POST', body: json }),
  );
  const costs = [];
  for (const reader of readers) costs.push(await medianOf(() => costAt(reader, request)));
  return { name, size, parsing, costs };
}

function rowOf({ name, size, parsing, costs }) {
  const shown = [parsing, ...costs].map((cost) => (cost ? cost.toFixed(1) : ''));
  return [name, whole(size), ...shown];
}

function costliestAt(reader, column) {
  const [{ name, parsing, costs }] = results.toSorted((a, b) => b.costs[column] - a.costs[column]);
  return [`\`${reader}\``, name, `${whole(costs[column])} ms`, `${whole(parsing)} ms`];
}

const results = [];
for (const [name, make] of Object.entries(bodies)) {
  if (name.includes(positionals[0] ?? '')) results.push(await measure(name, make()));
}
await server.stop();
console.log(table(['Body', 'Bytes', 'JSON.parse', ...readers], results.map(rowOf)));
const head = ['Reader', 'Costliest body', 'CPU time', '`JSON.parse`'];
const summary = table(head, readers.map(costliestAt));
console.log(`
${summary}`);
if (values.write) writeTable('Costly bodies', summary);
