import { existsSync, readFileSync } from 'node:fs';
import { originOfClass } from '../decorators/declarations.js';
import type { KnownClass } from '../model/classes.js';
import type { Problems } from '../model/problems.js';

const entryPoint = 'foyer-mvc/ws';

/** Names a class whose module imports the entry point, if there is one. */
export function reportMissingWs(classes: readonly KnownClass[], problems: Problems): void {
  const importer = classes
    .map(({ type }) => originOfClass(type))
    .find(
      ({ file }) => file && existsSync(file) && readFileSync(file, 'utf8').includes(entryPoint),
    );
  const message = `${entryPoint} needs the package "ws", version 8 or later. Run: npm install ws@8`;
  problems.add('missing-package', importer ?? { member: entryPoint }, message);
}
