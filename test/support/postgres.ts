import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { folderWith } from './folders.js';
import { findProgram, needs } from './needs.js';
import { freePort, startProcess, until } from './process.js';

const isRoot = process.getuid?.() === 0;

/** Debian keeps the server's programs off the PATH, in a folder for each version. */
function findServerProgram(name) {
  const parent = '/usr/lib/postgresql';
  const versions = existsSync(parent) ? readdirSync(parent).sort((a, b) => b - a) : [];
  const files = versions.map((version) => join(parent, version, 'bin', name));
  return findProgram(name) ?? files.find((file) => existsSync(file));
}

/** As `needs`, for PostgreSQL and any other programs. */
export function needsPostgres(...programs) {
  return findServerProgram('initdb') ? needs(...programs) : needs('initdb', ...programs);
}

/** PostgreSQL refuses to run as root. */
function commandFor(name, ...args) {
  const program = findServerProgram(name);
  if (!isRoot) return [program, args];
  return ['setpriv', ['--reuid=postgres', '--regid=postgres', '--clear-groups', program, ...args]];
}

/** A PostgreSQL of its own for the test `t`, on loopback. Its data survives `stop` and `start`. */
export async function startPostgres(t) {
  const cwd = folderWith();
  if (isRoot) execFileSync('chown', ['postgres', cwd]);
  const setUp = ['--username=shop', '--auth=trust', '--encoding=UTF8', '--no-locale', '--no-sync'];
  execFileSync(...commandFor('initdb', '--pgdata=data', ...setUp), { cwd });

  const port = String(await freePort());
  const url = `postgres://shop@127.0.0.1:${port}/postgres`;
  const args = ['-D', 'data', '-h', '127.0.0.1', '-p', port, '-k', '', '-c', 'fsync=off'];
  let server;
  const postgres = {
    url,
    async start() {
      // SIGQUIT stops it as a crash would. After SIGKILL, its children would keep running.
      server = startProcess(t, ...commandFor('postgres', ...args), { cwd, stopSignal: 'SIGQUIT' });
      await server.waitFor(/ready to accept connections/);
    },
    stop: (signal) => server.stop(signal),
    /** A connection that stays open, for holding a lock. */
    async connect() {
      const client = new pg.Client(url).on('error', () => {});
      await client.connect();
      return client;
    },
    async query(statement) {
      const client = await postgres.connect();
      return (await client.query(statement).finally(() => client.end())).rows;
    },
    /** Resolves once that many connections wait for a lock. */
    untilWaiting(count) {
      const waiting = 'select pid from pg_locks where not granted';
      return until(async () => (await postgres.query(waiting)).length >= count);
    },
  };
  await postgres.start();
  return postgres;
}
