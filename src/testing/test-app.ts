import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { RequestContext } from '../http/exchange.js';
import { createApp, type App, type Options } from '../index.js';
import { createClient, type TestClient } from './client.js';
import { Transport } from './transport.js';

export interface TestApp extends TestClient {
  readonly app: App;
  close(): Promise<void>;
}

/** Builds the application as `bootstrap()` would, silently, and gives a client for it. */
export async function testApp(options: Options = {}): Promise<TestApp> {
  const transport = new Transport();
  const app = await createApp({
    logger: false,
    ...options,
    scan: options.scan ?? (options.classes ? undefined : [mainFolder(options.root)]),
    workers: 1,
    identify: (ctx) => transport.visitOf(ctx.req)?.user ?? options.identify?.(ctx),
    middleware: [
      (ctx, next) => {
        const visit = transport.visitOf(ctx.req);
        if (visit) visit.exchange = (ctx as RequestContext).exchange;
        return next();
      },
      ...(options.middleware ?? []),
    ],
  });
  await transport.listen(app.callback());

  async function close(): Promise<void> {
    await transport.close();
    await app.close();
  }
  return { ...createClient(transport), app, close };
}

/** In a test the entry script is the test itself, so `package.json` tells where the code is. */
function mainFolder(root = '.'): string {
  const file = resolve(root, 'package.json');
  const { main } = JSON.parse(existsSync(file) ? readFileSync(file, 'utf8') : '{}') as {
    main?: string;
  };
  if (main !== undefined) return dirname(resolve(root, main));
  throw new Error(`Give testApp() the option scan or classes, or name a "main" in ${file}.`);
}
