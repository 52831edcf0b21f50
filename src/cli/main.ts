#!/usr/bin/env node
import { pathToFileURL } from 'node:url';
import { ownCopy, projectCopy } from './packages.js';

// Decorators record into the copy of Foyer that the application imports, so only it can read them.
const copy = process.argv[2] === 'new' ? undefined : projectCopy(process.argv.slice(2));

if (copy && copy.folder !== ownCopy.folder) {
  await import(pathToFileURL(copy.command).href);
} else {
  const { run } = await import('./run.js');
  // The application's modules may have left timers or connections open.
  process.exit(await run(process.argv.slice(2)));
}
