import { metadataCure } from '../decorators/read-handler.js';
import { lineageOf, type Class } from '../model/classes.js';
import { optionOrigin } from '../model/origin.js';
import { messageOf, type Problems } from '../model/problems.js';
import { cycleCure } from './check.js';
import type { ModuleGraph } from './module-graph.js';
import { isTypeScript } from './runner.js';
import { shown } from './source-places.js';

const cannotCompile = /strip-only mode|Invalid or unexpected token|Unknown file extension/;

export function importsEntry(file: string, graph: ModuleGraph, problems: Problems): boolean {
  const chain = graph.chainToEntry(file)?.map(shown);
  if (!chain) return false;
  problems.add(
    'imports-entry',
    { file: shown(file) },
    `This module imports the entry script (${chain.join(' → ')}), which is waiting for the ` +
      'scan, so neither would ever finish. Move what they share into a module of its own.',
  );
  return true;
}

export function warnOfUnexported(
  file: string,
  mappedNames: readonly string[],
  exported: readonly [string, Class][],
  problems: Problems,
): void {
  const inUse = exported.flatMap(([, type]) => lineageOf(type)).map(({ name }) => name);
  for (const name of mappedNames.filter((mapped) => !inUse.includes(mapped))) {
    const message = `${name} is not exported, so the scan cannot use it. Write "export class ${name}".`;
    problems.add('no-effect', { file: shown(file) }, message);
  }
}

export function reportFailure(file: string, error: unknown, problems: Problems): void {
  const origin = { file: shown(file) };
  const cause = messageOf(error).replace(/\.$/, '');
  if (/before initialization|Class extends value undefined/.test(cause)) {
    problems.add(
      'circular-import',
      origin,
      `${cause}${thrownAt(error)}, which happens when modules import each other, or when a ` +
        `class is used above its definition. Define it first, in a module of its own. ${cycleCure}`,
    );
  } else if (isTypeScript(file) && cannotCompile.test(cause)) {
    problems.add('scan-failed', origin, `It cannot run as it is: ${cause}. ${metadataCure}`);
  } else {
    problems.add(
      'scan-failed',
      origin,
      `Importing this module failed: ${cause}${thrownAt(error)}. ` +
        'Fix it, or keep it out of the folders in the option scan.',
    );
  }
}

function thrownAt(error: unknown): string {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const frame = /^ +at (?:.*\()?(?:file:\/\/)?(\/.*:\d+):\d+\)?$/m.exec(stack)?.[1];
  return frame === undefined ? '' : ` (at ${shown(frame)})`;
}

/** For a scan that has found no class: every request would be a 404. */
export function reportUnread(
  sources: readonly string[],
  graph: ModuleGraph,
  problems: Problems,
): void {
  const outlines = sources.map((file) => ({ file, ...graph.outline(file) }));
  const unread = outlines.find(
    ({ hasDecorators, classNames }) => hasDecorators && classNames.length > 0,
  );
  if (!unread) return;
  const message =
    `The scan found classes only in TypeScript files, such as ${shown(unread.file)}, which this ` +
    'process cannot run. Scan the compiled folder, such as "dist", or run the source with Vitest ' +
    'or with "node --import @swc-node/register/esm-register".';
  problems.add('scan-failed', optionOrigin('scan'), message);
}
