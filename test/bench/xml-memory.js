// How much memory and CPU time it takes to start with a 9 MB file of 100,000 <request> elements.
// After `npm run build`: node test/bench/xml-memory.js [elements]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const kinds = {
  'a path with a parameter': (id) =>
    `<request id="${id}" path="/catalogue/${id}/:id" method="GET" handlerClass="Handler"/>`,
  'two parameters and a handlerMethod': (id) =>
    `<request id="${id}" path="/${id}/a/:x/b/:y" handlerClass="Handler" handlerMethod="show"/>`,
  'a fixed path': (id) =>
    `<request id="${id}" path="/catalogue/${id}/all" method="GET" handlerClass="Handler"/>`,
  'a redirect inside': (id) =>
    `<request id="${id}" path="/old/${id}"><redirect key="success" url="/new"/></request>`,
  'a role inside': (id) =>
    `<request id="${id}" path="/${id}/:id" handlerClass="Handler"><security role="a"/></request>`,
};

async function load(root) {
  const { createApp } = await import('foyer-mvc');
  class Handler {
    handleRequest() {
      return {};
    }
    show() {
      return {};
    }
  }
  const app = await createApp({ root, classes: [Handler], logger: false });
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const routes = app.routes().length;
  await app.close();
  console.log(JSON.stringify({ routes, maxRSS, cpuTime: userCPUTime + systemCPUTime }));
}

function measure(root, count, elementFor) {
  const lines = Array.from({ length: count }, (_, index) => `  ${elementFor(`r${index}`)}\n`);
  const xml = `<foyer>\n${lines.join('')}</foyer>\n`;
  writeFileSync(join(root, 'foyer.xml'), xml);

  const output = execFileSync(process.execPath, [fileURLToPath(import.meta.url), 'load', root]);
  const { routes, maxRSS, cpuTime } = JSON.parse(output);
  if (routes !== count) throw new Error(`The application has ${routes} routes.`);
  return [
    `${(xml.length / 1e6).toFixed(1)} MB`,
    `peak ${Math.round(maxRSS / 1024)} MiB`,
    `${(cpuTime / 1e6).toFixed(1)} s of CPU time`,
  ].join(', ');
}

function measureAll(count) {
  const root = mkdtempSync(join(tmpdir(), 'foyer-bench-'));
  try {
    for (const [kind, elementFor] of Object.entries(kinds)) {
      console.log(`${count} elements, each with ${kind}: ${measure(root, count, elementFor)}`);
    }
  } finally {
    rmSync(root, { recursive: true });
  }
}

if (process.argv[2] === 'load') await load(process.argv[3]);
else measureAll(Number(process.argv[2] ?? 100_000));
