import { jobs, servers } from './jobs.js';
import { labelOf, median, whole } from './report.js';

export const chartedJobs = ['json', 'param', 'post'];

const labelWidth = 170;
const panelWidth = 230;
const longestBar = 160;
const top = 76;
const rowHeight = 28;

function text(x, y, content, attributes = '') {
  return `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;
}

/** One panel of bars a job, all on one scale. */
export function chart(results) {
  const figureOf = (job, name) => median(results[job].figures[name]);
  const names = Object.keys(servers)
    .filter((name) => results.json.figures[name])
    .sort((a, b) => figureOf('json', b) - figureOf('json', a));
  const highest = Math.max(...chartedJobs.flatMap((job) => names.map((n) => figureOf(job, n))));
  const left = (column) => labelWidth + column * panelWidth;

  const rows = names.flatMap((name, row) => {
    const y = top + row * rowHeight;
    const weight = `font-weight="${name === 'foyer' ? 700 : 400}"`;
    const fill = name === 'foyer' ? '#b04f2c' : '#b9c2be';
    const bars = chartedJobs.flatMap((job, column) => {
      const length = Math.round((figureOf(job, name) / highest) * longestBar);
      return [
        `<rect x="${left(column)}" y="${y}" width="${length}" height="18" rx="3" fill="${fill}"/>`,
        text(left(column) + length + 6, y + 14, whole(figureOf(job, name)), weight),
      ];
    });
    return [text(labelWidth - 12, y + 14, labelOf(name), `text-anchor="end" ${weight}`), ...bars];
  });

  const title = 'Requests a second on one core, with 1,000 routes';
  const size = `${left(chartedJobs.length)} ${top + names.length * rowHeight + 12}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${size}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="#22292a">`,
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" rx="8" fill="white"/>',
    text(16, 28, title, 'font-size="16" font-weight="700"'),
    ...chartedJobs.map((job, column) =>
      text(left(column), 62, jobs[job].title, 'font-weight="700"'),
    ),
    ...rows,
    '</svg>\n',
  ].join('\n');
}
