import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compile, fail, install, repository, requirePrograms } from './build.js';
import { chart, chartedJobs } from './chart.js';
import { jobs, servers } from './jobs.js';
import { meters } from './meters.js';
import { figuresTable, labelOf, summaryTables, whole, writeTable } from './report.js';

const usage = `npm run bench -- [options]

  --jobs A,B      ${Object.keys(jobs).join(', ')}
  --servers A,B   ${Object.keys(servers).join(', ')}
  --rounds N      rounds to take the median of (9)
  --seconds N     seconds of load in each (1)
  --quick         only Foyer and Fastify, for three rounds
  --cpu           requests for each second of the server's CPU time, for a busy machine
  --typescript D  the folder of another TypeScript, for the job check
  --chart         write docs/images/performance.svg
  --write         write the chart and the tables of docs/performance.md
  --no-build      use what is already built`;

const { values: options } = parseArgs({
  options: {
    jobs: { type: 'string' },
    servers: { type: 'string' },
    rounds: { type: 'string' },
    seconds: { type: 'string', default: '1' },
    quick: { type: 'boolean' },
    cpu: { type: 'boolean' },
    typescript: { type: 'string' },
    chart: { type: 'boolean' },
    write: { type: 'boolean' },
    'no-build': { type: 'boolean' },
    help: { type: 'boolean' },
  },
});
if (options.help) {
  console.log(usage);
  process.exit();
}

options.rounds ??= options.quick ? '3' : '9';
if (options.quick) options.servers ??= 'foyer,fastify';

function chosen(option, known) {
  const names = options[option]?.split(',') ?? Object.keys(known);
  const unknown = names.filter((name) => !Object.hasOwn(known, name));
  if (unknown.length > 0) fail(`--${option} has no ${unknown.join(' or ')}.\n\n${usage}`);
  return names;
}

function count(option) {
  if (!/^[1-9]\d*$/.test(options[option])) fail(`--${option} takes a whole number above 0.`);
  return Number(options[option]);
}

const jobNames = chosen('jobs', jobs);
const serverNames = chosen('servers', servers);
const rounds = count('rounds');
const seconds = count('seconds');

async function runJob(job) {
  const { unit, prepare } = meters[job.meter ?? 'throughput'];
  const entrants = [];
  for (const [name, settings] of Object.entries(job.entrants)) {
    // An entrant that is not named after a server is a variant of Foyer.
    if (!serverNames.includes(name in servers ? name : 'foyer')) continue;
    const how = { seconds, byCpu: options.cpu, typescript: options.typescript };
    const prepared = await prepare({ ...job, ...settings }, how);
    entrants.push({ name, figures: [], ...prepared });
  }
  const lastRound = Math.min(rounds, job.mostRounds ?? rounds);
  for (let round = 1; round <= lastRound; round++) {
    // Back and forth, so that a machine that drifts favours nobody.
    for (const { name, figures, measure } of round % 2 ? entrants : entrants.toReversed()) {
      figures.push(await measure());
      console.error(`  ${round}/${lastRound}  ${labelOf(name)}: ${whole(figures.at(-1))} ${unit}`);
    }
  }
  await Promise.all(entrants.map((entrant) => entrant.stop?.()));
  return {
    unit,
    figures: Object.fromEntries(entrants.map(({ name, figures }) => [name, figures])),
  };
}

if (options.write && (options.jobs || options.servers)) fail('--write needs every job and server.');
if (options.chart && !chartedJobs.every((name) => jobNames.includes(name))) {
  fail(`--chart needs the jobs ${chartedJobs.join(', ')}.`);
}
if (availableParallelism() < 2) fail('This needs two cores: one for the server, one for the load.');
requirePrograms('wrk', 'taskset');
if (jobNames.includes('python')) requirePrograms('python3');
if (jobNames.some((name) => jobs[name].needsRedis)) requirePrograms('redis-server');
if (!options['no-build']) {
  install('test/bench/peers');
  compile('test/bench/foyer', 'test/bench/peers');
}

const results = {};
for (const [index, name] of jobNames.entries()) {
  console.error(`[${index + 1}/${jobNames.length}] ${jobs[name].title}`);
  results[name] = await runJob(jobs[name]);
  // Should a later job fail, these figures are not lost.
  console.error(figuresTable({ [name]: results[name] }));
}

const clock = options.cpu ? ', by CPU time' : '';
console.log(`\nNode ${process.version} on ${cpus()[0].model}; ${rounds} × ${seconds} s${clock}\n`);
console.log(figuresTable(results));
for (const [heading, text] of Object.entries(summaryTables(results))) {
  console.log(`\n## ${heading}\n\n${text}`);
  if (options.write) writeTable(heading, text);
}
if (options.chart || options.write) {
  mkdirSync(join(repository, 'docs/images'), { recursive: true });
  writeFileSync(join(repository, 'docs/images/performance.svg'), chart(results));
}
