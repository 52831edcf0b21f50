import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parsers } from 'prettier/plugins/markdown';
import { repository } from '../support/folders.js';

const inDocs = readdirSync(join(repository, 'docs')).filter((name) => name.endsWith('.md'));

/** Every page that users read, by its path in the repository. */
export const pageNames = [
  'README.md',
  'CHANGELOG.md',
  'sample-app/README.md',
  ...inDocs.map((name) => `docs/${name}`),
];

/** The node and all below it, in the order of the text. */
function flatten(node) {
  return [node, ...(node.children ?? []).flatMap(flatten)];
}

export function textOf(node) {
  return flatten(node)
    .map(({ value }) => value ?? '')
    .join('');
}

/** The nodes of a Markdown text, each with its `place`. */
export async function parsePage(name, markdown) {
  const nodes = flatten(await parsers.markdown.parse(markdown, {}));
  return nodes.map((node) => ({
    ...node,
    page: name,
    place: `${name}:${node.position?.start.line}`,
  }));
}

export function readPage(name) {
  return parsePage(name, readFileSync(join(repository, name), 'utf8'));
}

export async function readManual() {
  return (await Promise.all(pageNames.map(readPage))).flat();
}

export function blocksIn(nodes, ...languages) {
  return nodes.filter(({ type, lang }) => type === 'code' && languages.includes(lang));
}

/** The rows of the tables below a second-level heading, as lists of cells, without their heads. */
export function rowsUnder(nodes, title) {
  const isSection = ({ type, depth }) => type === 'heading' && depth === 2;
  const start = nodes.findIndex((node) => isSection(node) && textOf(node) === title);
  if (start === -1) throw new Error(`${nodes[0].page} has no section "${title}".`);
  const end = nodes.findIndex((node, index) => index > start && isSection(node));
  return nodes
    .slice(start, end === -1 ? undefined : end)
    .filter(({ type }) => type === 'table')
    .flatMap((table) => table.children.slice(1))
    .map((row) => row.children.map(textOf));
}
