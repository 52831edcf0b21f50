// A job is measured on each of its entrants. A target compares the entrant `of` with the entrant
// `to`, or without `to` takes its figure as it is.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Eta } from 'eta';
import { scratchFile } from './processes.js';
import { greeting, resourcePaths, rows } from './workload.js';

const peer = (name, variant) => ({ script: `peers/dist/${name}.js`, variant });
const foyer = (variant) => ({ script: 'foyer/dist/server.js', variant });
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

export const servers = {
  node: { label: 'node:http, no routing', ...peer('node') },
  koa: { label: 'Koa, no routing', ...peer('koa') },
  foyer: { label: 'Foyer', ...foyer() },
  fastify: { label: 'Fastify', ...peer('fastify') },
  'nest-fastify': { label: 'NestJS on Fastify', ...peer('nest', { platform: 'fastify' }) },
  'nest-express': { label: 'NestJS on Express', ...peer('nest', { platform: 'express' }) },
  'routing-controllers': { label: 'routing-controllers', ...peer('routing-controllers') },
};

const withPages = { foyer: foyer({ pages: true }), fastify: peer('fastify', { pages: true }) };
const levelWithFastify = [
  { to: 'fastify', atLeast: 0.95 },
  { to: 'nest-fastify', atLeast: 1.7 },
];

const lastRoute = (routes) => `${resourcePaths(routes).at(-1)}/42`;
const json = { path: '/json', answer: JSON.stringify(greeting()) };
const person = { name: 'Shop admin', email: 'admin@example.com', age: 40 };
const template = readFileSync(join(import.meta.dirname, 'foyer/pages/views/table.eta'), 'utf8');
const page = new Eta().renderString(template, { rows });

const moved = scratchFile(
  'moved.xml',
  `<foyer>
     <request ref="Api.json" path="/moved"/>
     ${lines(100, (index) => `<guard pattern="/private${index}/*" role="clerk"/>`)}
   </foyer>`,
);

function requestsFile(count) {
  const request = (index) => `<request id="r${index}" path="/r${index}" handlerClass="Handler"/>`;
  return scratchFile(`${count}.xml`, `<foyer>\n${lines(count, request)}\n</foyer>`);
}

const loading = (count) => ({ count, files: [requestsFile(1), requestsFile(count)] });

export const jobs = {
  json: { title: 'JSON', ...json, entrants: servers, targets: levelWithFastify },
  param: {
    title: 'The last :id route',
    path: lastRoute(1000),
    answer: '{"id":"42"}',
    entrants: servers,
    targets: levelWithFastify,
  },
  post: {
    title: 'A validated POST',
    path: '/people',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(person),
    answer: JSON.stringify({ name: person.name }),
    refuses: { body: JSON.stringify({ ...person, email: 'nobody' }) },
    entrants: servers,
    targets: levelWithFastify,
  },
  page: {
    title: 'A 50-row page',
    path: '/page',
    answer: page,
    entrants: withPages,
    targets: [{ to: 'fastify', atLeast: 1 }],
  },
  session: {
    title: 'The page behind a session and a role',
    path: '/account',
    login: '/login',
    answer: page,
    refuses: { headers: {} },
    entrants: withPages,
    targets: [{ to: 'fastify', atLeast: 1.2 }],
  },
  middleware: {
    title: 'JSON behind one middleware',
    ...json,
    entrants: { foyer: foyer({ middleware: true }), koa: servers.koa },
    targets: [{ to: 'koa', atLeast: 0.9 }],
  },
  moved: {
    title: 'A moved route among 100 URL guards',
    ...json,
    entrants: { moved: { ...foyer({ config: [moved] }), path: '/moved' }, unmoved: foyer() },
    targets: [{ of: 'moved', to: 'unmoved', atLeast: 0.95 }],
  },
  routes: {
    title: 'The number of routes',
    answer: '{"id":"42"}',
    entrants: {
      '10,000 routes': { ...foyer({ routes: 10_000 }), path: lastRoute(10_000) },
      '10 routes': { ...foyer({ routes: 10 }), path: lastRoute(10) },
    },
    targets: [{ of: '10,000 routes', to: '10 routes', atLeast: 0.9 }],
  },
  inject: {
    title: 'A tag injected into the page',
    path: '/page',
    answer: page,
    entrants: {
      injected: {
        ...foyer({ pages: true, config: ['tag.xml'] }),
        adds: /<script[^>]* src="\/analytics\.js"[^>]*><\/script>/,
      },
      plain: withPages.foyer,
    },
    targets: [{ of: 'injected', to: 'plain', atLeast: 0.8 }],
  },
  python: {
    title: 'A warm Python script',
    path: '/hello.py?name=world',
    answer: 'Hello, world',
    entrants: { foyer: foyer({ folder: 'scripts' }) },
    targets: [{ atLeast: 2000 }],
  },
  start: {
    title: 'Time to first answer',
    meter: 'start',
    ...json,
    entrants: servers,
    targets: [{ to: 'fastify', below: 1 }],
  },
  memory: {
    title: 'Idle memory',
    meter: 'memory',
    ...json,
    entrants: { foyer: servers.foyer, fastify: servers.fastify },
    targets: [{ to: 'fastify', below: 1 }],
  },
  xml: {
    title: 'Loading <request> elements',
    meter: 'load',
    entrants: { '10,000 elements': loading(10_000), '1,000 elements': loading(1000) },
    targets: [
      { of: '10,000 elements', below: 1000 },
      { of: '10,000 elements', to: '1,000 elements', below: 12 },
    ],
  },
};
