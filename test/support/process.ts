import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { clientFor } from './http.js';

/** Polls until `check` gives something truthy, and gives that. */
export async function until(check, describe = () => String(check)) {
  const deadline = Date.now() + 60_000;
  for (;;) {
    const result = await check();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${describe()}`);
    await sleep(20);
  }
}

/** A loopback port that was free a moment ago, for a program that cannot pick its own. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export function isListening(port) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Runs a program, which is killed after the test `t`. `output` has both of its streams. */
export function startProcess(t, command, args, { env, cwd, stopSignal = 'SIGKILL' } = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  let hasExited = false;
  const running = {
    pid: child.pid,
    output: '',
    /** Resolves to the exit code, or to the name of the signal that ended it. */
    exited: once(child, 'close').then(([code, signal]) => {
      hasExited = true;
      return code ?? signal;
    }),
    signal: (name) => child.kill(name),
    async stop(signal = stopSignal) {
      child.kill(signal);
      return running.exited;
    },
    /** Resolves to the first match of `pattern` in the output. */
    waitFor(pattern) {
      const describe = () => `${pattern} in the output of ${command}:\n${running.output}`;
      return until(() => {
        const match = pattern.exec(running.output);
        if (!match && hasExited) throw new Error(`It exited without ${describe()}`);
        return match;
      }, describe);
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => (running.output += text));
  }
  t.after(() => running.stop());
  return running;
}

/** Runs an application's entry script, or a list of Node's arguments, on a free port, and waits until it logs its URL. */
export async function startApplication(t, script, { env, cwd } = {}) {
  const defaults = { PORT: '0', HOST: '127.0.0.1', LOG_LEVEL: 'info' };
  const running = startProcess(t, process.execPath, [script].flat(), {
    cwd,
    env: { ...defaults, ...env },
  });
  const [, url] = await running.waitFor(/(http:\/\/[\w.]+:\d+)\D/);
  return Object.assign(running, { url }, clientFor(url));
}
