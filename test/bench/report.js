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

function rowsOf(job, { unit, figures }) {
  const names = Object.keys(figures);
  const subject = names.find((name) => name === 'foyer' || !(name in servers));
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
