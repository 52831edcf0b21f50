// Runs JavaScript scripts for Foyer. The protocol is described in ../protocol.ts.

import { AsyncLocalStorage } from 'node:async_hooks';
import { createRequire } from 'node:module';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { createContext, runInNewContext, Script } from 'node:vm';
import { isMainThread, Worker, workerData } from 'node:worker_threads';

const sources = new Map();
const compiled = new Map();
const callMain = new Script('vrd_main()');
/** Fails the request whose script scheduled the code that is running. */
const failure = new AsyncLocalStorage();

/** What Node adds to the language's own globals, such as `URL`, `fetch` and `process`. */
const languageGlobals = runInNewContext('Object.getOwnPropertyNames(globalThis)');
const nodeGlobals = Object.getOwnPropertyNames(globalThis).filter(
  (name) => name !== 'global' && (name === 'console' || !languageGlobals.includes(name)),
);

function requestOf({ method, requestURI, parameters, headers }) {
  const valueIn = (values, name) => (Object.hasOwn(values, name) ? values[name] : null);
  return {
    method,
    requestURI,
    getMethod: () => method,
    getRequestURI: () => requestURI,
    getParameter: (name) => valueIn(parameters, name),
    getHeader: (name) => valueIn(headers, name.toLowerCase()),
  };
}

function newResponse() {
  const writer = {
    print: (value) => void (response.body = (response.body ?? '') + String(value)),
    println: (value = '') => writer.print(`${value}\n`),
    flush() {},
  };
  const response = {
    status: null,
    contentType: null,
    headers: {},
    redirect: null,
    body: null,
    writer,
    getWriter: () => writer,
    setStatus: (status) => void (response.status = status),
    setContentType: (type) => void (response.contentType = type),
    setHeader: (name, value) => void (response.headers[name] = String(value)),
    sendRedirect: (url) => void (response.redirect = String(url)),
  };
  return response;
}

async function run(call) {
  const { file, source } = call;
  if (source !== undefined) {
    sources.set(file, source);
    compiled.delete(file);
  }
  if (!compiled.has(file)) compiled.set(file, new Script(sources.get(file), { filename: file }));

  const response = newResponse();
  const globals = Object.fromEntries(nodeGlobals.map((name) => [name, globalThis[name]]));
  const scope = createContext(globals);
  Object.assign(scope, {
    require: createRequire(file),
    vrd_hreq: requestOf(call),
    vrd_hres: response,
  });
  compiled.get(file).runInContext(scope);
  const result = await callMain.runInContext(scope);
  const { status = null, contentType = null, headers, redirect, body } = response;
  const returned = result === undefined || result === null ? null : String(result);
  return JSON.stringify({ status, contentType, headers, redirect, body, result: returned });
}

function answer(line) {
  return new Promise((resolve, reject) => {
    failure.run(reject, () => run(JSON.parse(line)).then(resolve, reject));
  }).catch((error) => JSON.stringify({ error: inspect(error) }));
}

function finish() {
  process.kill(process.platform === 'win32' ? process.pid : 0, 'SIGKILL');
}

async function serve() {
  const [port, token] = (await text(process.stdin)).trim().split(' ');
  // A thread of its own, since a script in an endless loop would stop a timer here.
  new Worker(new URL(import.meta.url), { workerData: process.ppid });
  process.on('uncaughtException', (error) => {
    console.error(error);
    failure.getStore()?.(error);
  });
  const server = connect({ host: '127.0.0.1', port: Number(port), noDelay: true });
  server.on('close', finish).write(`${token}\n`);
  let line = '';
  for await (const chunk of server.setEncoding('utf8')) {
    line += chunk;
    if (!chunk.endsWith('\n')) continue;
    server.write(`${await answer(line)}\n`);
    line = '';
  }
}

if (isMainThread) await serve();
else setInterval(() => process.ppid !== workerData && finish(), 500);
