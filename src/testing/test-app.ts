import { noteOptions } from '../container/source-places.js';
import { callSiteOf, scriptCalling } from '../decorators/call-site.js';
import type { RequestContext } from '../http/exchange.js';
import { createApp, type App, type Options } from '../index.js';
import type { LocalApp } from '../startup/app.js';
import { testOptions } from '../startup/project.js';
import { createClient, type TestClient } from './client.js';
import { codeFolder } from './code-folder.js';
import { Transport } from './transport.js';

/** An application under test, which is also a client for it. */
export interface TestApp extends TestClient {
  /** The application itself. */
  readonly app: App;
  /** Closes the application. Call it when the tests are done. */
  close(): Promise<void>;
}

/** Builds the application as `bootstrap()` does, without logging, and returns a test client. */
export async function testApp(options: Options = {}): Promise<TestApp> {
  const testFile = scriptCalling(testApp);
  const transport = new Transport();
  const completed: Options = {
    logger: false,
    ...options,
    scan:
      options.scan ?? (options.classes ? undefined : [codeFolder(options.root ?? '.', testFile)]),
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
  };
  testOptions.add(completed);
  const app = await createApp(noteOptions(completed, callSiteOf(testApp)));
  const listener = app.callback();
  await transport.listen((req, res) => {
    req.url = (app as LocalApp).asReceived(req.url ?? '');
    void listener(req, res);
  });

  async function close(): Promise<void> {
    await transport.close();
    await app.close();
  }
  return { ...createClient(transport), app, close };
}
