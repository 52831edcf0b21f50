import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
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
  const path = join(scratch, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export function residentMiB(pid) {
  return /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
}

/** What all threads of a process have used. Linux counts it in hundredths. */
export function cpuSeconds(pid) {
  const columns = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(columns[11]) + Number(columns[12])) / 100;
}

/** Starts a program with `taskset`, and waits until it prints a line that matches `ready`. */
async function start(args, ready) {
  const child = spawn('taskset', args, { ...options, stdio: ['ignore', 'pipe', 'inherit'] });
  running.add(child);
  const exited = once(child, 'exit').then(() => running.delete(child));
  const stop = () => child.kill() && exited;
  for await (const line of createInterface(child.stdout)) {
    if (ready.test(line)) return { line, pid: child.pid, stop };
  }
  throw new Error(`${args.join(' ')} ended before it listened.`);
}

/** Starts a server on the first core. It prints its URL once it listens. */
export async function startServer({ script, variant = {} }) {
  const { line, ...server } = await start(
    [...onServerCore, script, JSON.stringify(variant)],
    /^http/,
  );
  return { url: line, ...server };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

/** Starts Redis on the second core, where it takes nothing from the server. */
export async function startRedis() {
  const port = await freePort();
  const settings = ['--bind', '127.0.0.1', '--port', port, '--save', '', '--dir', scratch];
  const { stop } = await start(['-c', '1', 'redis-server', ...settings], /Ready to accept/);
  return { url: `redis://127.0.0.1:${port}`, stop };
}

/** Runs a script, and gives the JSON that it prints. */
export async function runScript(...args) {
  return JSON.parse((await run(process.execPath, args, options)).stdout);
}

function postingScript(name, body) {
  const file = JSON.stringify(scratchFile(`${name}.body`, body));
  const script = `wrk.method = "POST"\nwrk.body = io.open(${file}, "rb"):read("*a")`;
  return scratchFile(`${name}.lua`, script);
}

/** Sends load from wrk on the second core. One unexpected answer voids the figures. */
export async function wrk(url, { headers = {}, body, status = 200 }, seconds) {
  const args = ['-c', '1', 'wrk', '-t1', '-c32', `-d${seconds}s`, '--timeout', '10s'];
  for (const [name, value] of Object.entries(headers)) args.push('-H', `${name}: ${value}`);
  if (body) args.push('-s', postingScript(new URL(url).port, body));

  const { stdout } = await run('taskset', [...args, url]);
  const figure = (pattern) => Number(pattern.exec(stdout)?.[1] ?? 0);
  const requests = figure(/(\d+) requests in/);
  const refused = figure(/Non-2xx or 3xx responses: (\d+)/);
  if (refused !== (status >= 400 ? requests : 0) || stdout.includes('Socket errors')) {
    throw new Error(`Requests failed:\n${stdout}`);
  }
  return { requests, perSecond: figure(/Requests\/sec:\s*([\d.]+)/) };
}
