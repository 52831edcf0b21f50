import { basename, resolve } from 'node:path';
import { exitCodes, type Invocation } from './command.js';
import { inspectedBy } from './inspection.js';
import { manifestIn } from './packages.js';
import { pathOf } from './reports/endpoints.js';
import { openApiOf } from './reports/openapi.js';
import { printError, printJson } from './terminal.js';

export async function printOpenApi(invocation: Invocation): Promise<number> {
  const inspected = await inspectedBy(invocation);
  const { name = basename(resolve()), version = '0.0.0', description } = manifestIn('.');
  const { document, omitted } = openApiOf(inspected, { title: name, version, description });
  for (const endpoint of omitted) {
    printError(`OpenAPI cannot describe ${endpoint.route.id} at ${pathOf(endpoint)} in full.`);
  }
  printJson(document);
  return exitCodes.fine;
}
