import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail, repository } from './build.js';
import { jobs, servers } from './jobs.js';

export const labelOf = (name) => servers[name]?.label ?? name;
export const whole = (figure) => Math.round(figure).toLocaleString('en-US');

export function median(figures) {
  const sorted = figures.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Markdown that also lines up on a terminal. */
export function table(head, rows) {
  const widths = head.map((_, column) =>
    Math.max(...[head, ...rows].map((row) => row[column].length)),
  );
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

/** Round by round, since a machine's speed drifts less within one than between two. */
function ratio(figures, others) {
  return median(figures.map((figure, round) => figure / others[round])).toFixed(2);
}

/** Foyer, or else the first variant of it. */
function subjectOf(figures) {
  return Object.keys(figures).find((name) => name === 'foyer' || !(name in servers));
}

function rowsOf(job, { unit, figures }) {
  const names = Object.keys(figures);
  const subject = subjectOf(figures);
  return names.map((name, index) => [
    index === 0 ? `${jobs[job].title} (${unit})` : '',
    labelOf(name),
    whole(median(figures[name])),
    `${whole(Math.min(...figures[name]))} to ${whole(Math.max(...figures[name]))}`,
    subject && name !== subject ? ratio(figures[subject], figures[name]) : '',
  ]);
}

/** `results` maps a job's name to its unit, and to each entrant's figures, one a round. */
export function figuresTable(results) {
  const rows = Object.entries(results).flatMap(([job, result]) => rowsOf(job, result));
  return table(['Job', 'Server', 'Median', 'Range', 'Foyer over this'], rows);
}

/** The chart shows the other servers. */
const inSummary = (name) => !['node', 'nest-express', 'routing-controllers'].includes(name);

function summaryRowsOf(job, { unit, figures }) {
  const subject = subjectOf(figures);
  if (!subject) return [];
  const shown = (name) => whole(median(figures[name])) + (jobs[job].meter ? ` ${unit}` : '');
  const comparisons = Object.keys(figures)
    .filter((name) => name !== subject && inSummary(name))
    .filter((name) => name !== 'koa' || !figures.fastify)
    .map((name) => [labelOf(name), shown(name), ratio(figures[subject], figures[name])]);
  const [first = ['', '', ''], ...rest] = comparisons;
  return [[jobs[job].title, shown(subject), ...first], ...rest.map((row) => ['', '', ...row])];
}

/** The tables of docs/performance.md, by the headings under which they stand. */
export function summaryTables(results) {
  const tableOf = (isWanted) =>
    table(
      ['Job', 'Foyer', 'Compared with', 'Its figure', 'Ratio'],
      Object.entries(results)
        .filter(([job]) => isWanted(jobs[job]))
        .flatMap(([job, result]) => summaryRowsOf(job, result)),
    );
  return {
    'Requests a second': tableOf(({ meter }) => !meter),
    'Starting and checking': tableOf(({ meter }) => meter),
  };
}

/** Replaces the first table below a heading of docs/performance.md. */
export function writeTable(heading, text) {
  const file = join(repository, 'docs/performance.md');
  const page = readFileSync(file, 'utf8');
  const start = page.indexOf(`\n## ${heading}\n`);
  if (start < 0) fail(`docs/performance.md has no heading "${heading}".`);
  const unpadded = text.replace(/ +/g, ' ').replace(/-{3,}/g, '---');
  const rest = page.slice(start).replace(/(^\|.*\n)+/m, () => `${unpadded}\n`);
  writeFileSync(file, page.slice(0, start) + rest);
}
