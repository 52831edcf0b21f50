import { jobs, servers } from './jobs.js';

export const labelOf = (name) => servers[name]?.label ?? name;
export const whole = (figure) => Math.round(figure).toLocaleString('en-US');

export function median(figures) {
  const sorted = figures.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Markdown that also lines up on a terminal. */
function table(head, rows) {
  const widths = head.map((_, column) =>
    Math.max(...[head, ...rows].map((row) => row[column].length)),
  );
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

/** `results` maps a job's name to its unit, and to each entrant's figures, one a round. */
export function figuresTable(results) {
  const rows = Object.entries(results).flatMap(([job, { unit, figures }]) =>
    Object.entries(figures).map(([name, rounds], index) => [
      index === 0 ? `${jobs[job].title} (${unit})` : '',
      labelOf(name),
      whole(median(rounds)),
      `${whole(Math.min(...rounds))} to ${whole(Math.max(...rounds))}`,
    ]),
  );
  return table(['Job', 'Server', 'Median', 'Range'], rows);
}

export function targetsTable(results) {
  const rows = Object.entries(results).flatMap(([job, result]) =>
    jobs[job].targets.map((target) => [jobs[job].title, ...judge(target, result)]),
  );
  return table(['Job', 'Target', 'Measured', 'Verdict'], rows);
}

function judge({ of = 'foyer', to, atLeast, below }, { unit, figures }) {
  const bound = below === undefined ? `at least ${atLeast}` : `below ${below}`;
  const wording = `${bound} ${to ? `× ${labelOf(to)}` : unit}`;
  if (!figures[of] || (to && !figures[to])) return [wording, '', 'not measured'];

  // Round by round, since a machine's speed drifts less within one than between two.
  const value = median(figures[of].map((figure, round) => figure / (to ? figures[to][round] : 1)));
  const met = below === undefined ? value >= atLeast : value < below;
  return [wording, to ? value.toFixed(3) : whole(value), met ? 'met' : 'MISSED'];
}
