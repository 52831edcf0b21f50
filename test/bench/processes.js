import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';

const run = promisify(execFile);
const onServerCore = ['-c', '0', process.execPath];
const options = { cwd: import.meta.dirname, env: { ...process.env, NODE_ENV: 'production' } };

export const scratch = mkdtempSync(join(tmpdir(), 'foyer-bench-'));
const running = new Set();
process.on('SIGINT', () => process.exit(130));
process.on('exit', () => {
  for (const child of running) child.kill();
  rmSync(scratch, { recursive: true, force: true });
});

export function scratchFile(name, content) {
  writeFileSync(join(scratch, name), content);
  return join(scratch, name);
}

export function residentMiB(pid) {
  return /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
}

/** Starts a server on the first core. It prints its URL once it listens. */
export async function startServer({ script, variant = {} }) {
  const child = spawn('taskset', [...onServerCore, script, JSON.stringify(variant)], {
    ...options,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  running.add(child);
  const exited = once(child, 'exit').then(() => running.delete(child));
  const stop = () => child.kill() && exited;
  for await (const url of createInterface(child.stdout)) return { url, pid: child.pid, stop };
  throw new Error(`${script} ended before it listened.`);
}

/** Runs a script, and gives the JSON that it prints. */
export async function runScript(...args) {
  return JSON.parse((await run(process.execPath, args, options)).stdout);
}

/** Requests a second, from wrk on the second core. One failed request voids the figure. */
export async function wrk(url, { headers = {}, body }, seconds) {
  const args = ['-c', '1', 'wrk', '-t1', '-c32', `-d${seconds}s`, '--timeout', '10s'];
  for (const [name, value] of Object.entries(headers)) args.push('-H', `${name}: ${value}`);
  if (body) {
    args.push(
      '-s',
      scratchFile(`${new URL(url).port}.lua`, `wrk.method = "POST"\nwrk.body = [[${body}]]`),
    );
  }

  const { stdout } = await run('taskset', [...args, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Requests failed:\n${stdout}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]);
}
