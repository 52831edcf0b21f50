import assert from 'node:assert/strict';
import { bootstrap, createApp, StartupError } from 'foyer-mvc';
import { pino } from 'pino';
import { folderWith } from './folders.js';
import { clientFor } from './http.js';

/** A request sent with `user: 'a,b'` comes from someone with those roles. */
function identify(ctx) {
  const roles = ctx.headers['x-test-roles'];
  return roles === undefined ? undefined : { id: 'tester', roles: roles.split(',') };
}

/** Starts an application whose root holds `files`, and closes it after the test `t`. */
export async function serve(t, { files, logLevel = 'info', ...options } = {}) {
  const root = options.root ?? folderWith(files);
  const logs = [];
  const logger = pino({ level: logLevel }, { write: (line) => logs.push(JSON.parse(line)) });
  const defaults = { root, classes: [], port: 0, host: '127.0.0.1', logger, identify };
  const app = await bootstrap({ ...defaults, ...options });
  t.after(() => app.close());
  return { app, root, logs, ...clientFor(app.url) };
}

/** The problems that stop such an application from starting. */
export async function problemsOf({ files, ...options }) {
  const root = options.root ?? folderWith(files);
  const outcome = await createApp({ root, classes: [], logger: false, ...options }).then(
    (app) => app.close().then(() => assert.fail('The application started.')),
    (error) => error,
  );
  if (!(outcome instanceof StartupError)) throw outcome;
  return outcome.problems;
}
