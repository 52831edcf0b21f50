import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Failure } from '../http/failure.js';
import { messageOf } from '../model/problems.js';
import { isBundled } from '../packages.cjs';
import { plainPage, requestIdLine } from './error-page.js';
import { escapeMarkup } from './escape.js';

const linesAround = 5;
const frame = /^\s+at (?:async )?(?:.*? \()?((?:file:\/\/|\/|[A-Z]:\\).*?):(\d+):\d+\)?$/gm;
const ownFolders = isBundled
  ? []
  : ['src', 'dist'].map((name) => fileURLToPath(new URL(`../../${name}`, import.meta.url)));

/** The 500 page for development: the cause, the source around it, and how the request got there. */
export function developmentPage(failure: Failure, explanation: readonly string[]): string {
  const { error } = failure;
  const stacks = causesOf(error).map(
    (cause) => (cause instanceof Error && cause.stack) || `${cause}`,
  );
  const sections = [
    sourceSection(stacks.toReversed().join('\n')),
    section('Route', escapeMarkup(explanation.join('\n'))),
    section('Stack', escapeMarkup(stacks.join('\n\nCaused by '))),
  ];
  return plainPage(500, messageOf(error), requestIdLine(failure) + sections.join(''));
}

function causesOf(error: unknown): unknown[] {
  const causes = new Set([error]);
  for (const link of causes) {
    if (link instanceof Error && link.cause !== undefined) causes.add(link.cause);
  }
  return [...causes];
}

function section(title: string, html: string): string {
  return html === '' ? '' : `<h2>${escapeMarkup(title)}</h2><pre>${html}</pre>`;
}

/** The first frame in the application's own code. */
function sourceSection(stack: string): string {
  for (const [, script = '', number] of stack.matchAll(frame)) {
    const file = script.startsWith('file:') ? fileURLToPath(script) : script;
    const isFoyer = ownFolders.some((folder) => file.startsWith(folder));
    if (isFoyer || file.includes('node_modules')) continue;
    return section(`${file}:${number}`, excerpt(file, Number(number)));
  }
  return '';
}

function excerpt(file: string, failing: number): string {
  let lines: string[];
  try {
    lines = readFileSync(file, 'utf8').split(/\r?\n/);
  } catch {
    return '';
  }
  const numbered = lines.map((line, index) => {
    const html = escapeMarkup(`${String(index + 1).padStart(4)}  ${line}`);
    return index + 1 === failing ? `<mark>${html}</mark>` : html;
  });
  return numbered.slice(Math.max(0, failing - 1 - linesAround), failing + linesAround).join('\n');
}
