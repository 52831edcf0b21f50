// A job is measured on each of its entrants. The report compares Foyer, or else the first entrant,
// with each of the others.
//
// To add a job beside Fastify, write foyer/src/apps/NAME.ts and peers/src/apps/NAME.ts, and add an
// entry with `entrants: both('NAME')`. It gives a `path`, perhaps `headers` and a `body` to post,
// the `answer` and its `status`, and in `refuses` what makes the request a bad one.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Eta } from 'eta';
import { scratchFile } from './processes.js';
import { greeting, products, resourcePaths, rows } from './workload.js';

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

const both = (app, variant) => ({
  foyer: foyer({ app, ...variant }),
  fastify: peer('fastify', { app, ...variant }),
});

const lastRoute = (routes) => `${resourcePaths(routes).at(-1)}/42`;
const json = { path: '/json', answer: JSON.stringify(greeting()) };
const person = { name: 'Shop admin', email: 'admin@example.com', age: 40 };
const read = (file) => readFileSync(join(import.meta.dirname, 'foyer/pages', file), 'utf8');
const render = (view, model) => new Eta().renderString(read(`views/${view}.eta`), model);
const page = render('table', { rows });
const account = { path: '/account', login: '/login', answer: page, refuses: { headers: {} } };

const fromBrowser = (type) => ({
  'content-type': type,
  accept: 'text/html,*/*;q=0.8',
  'sec-fetch-site': 'same-origin',
});
const formHeaders = fromBrowser('application/x-www-form-urlencoded');
const formOf = (fields) => String(new URLSearchParams(fields));
const mistyped = { ...person, name: 'S', email: 'nobody' };

function orderOf(quantity) {
  const line = (_, index) => ({ sku: `SKU-${1000 + index}`, quantity, price: index + 0.5 });
  return JSON.stringify({ customer: person, lines: Array.from({ length: 50 }, line) });
}

const boundary = '----WebKitFormBoundary7MA4YWxkTrZu0gW';
const picture = createHash('shake256', { outputLength: 100_000 }).digest();

function uploadOf(title) {
  const part = `--${boundary}\r\nContent-Disposition: form-data; name=`;
  return Buffer.concat([
    Buffer.from(`${part}"title"\r\n\r\n${title}\r\n`),
    Buffer.from(`${part}"picture"; filename="a.jpg"\r\nContent-Type: image/jpeg\r\n\r\n`),
    picture,
    Buffer.from(`\r\n--${boundary}--\r\n`),
  ]);
}

const stylesheet = lines(400, (index) => `.m${index} { margin: ${index}px; }`).slice(0, 8000);
const publicFolder = dirname(scratchFile('site/public/site.css', stylesheet));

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
  json: { title: 'JSON', ...json, entrants: servers },
  param: {
    title: 'The last :id route',
    path: lastRoute(1000),
    answer: '{"id":"42"}',
    entrants: servers,
  },
  post: {
    title: 'A validated POST',
    path: '/people',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(person),
    answer: JSON.stringify({ name: person.name }),
    refuses: { body: JSON.stringify({ ...person, email: 'nobody' }) },
    entrants: servers,
  },
  form: {
    title: 'A URL-encoded form, validated',
    path: '/sign-up',
    headers: formHeaders,
    body: formOf(person),
    answer: JSON.stringify({ name: person.name }),
    refuses: { body: formOf(mistyped) },
    entrants: both('forms'),
  },
  invalid: {
    title: 'A form that fails and is shown again',
    path: '/sign-up',
    headers: formHeaders,
    body: formOf(mistyped),
    status: 422,
    answer: render('sign-up', { values: mistyped, errors: { name: true, email: true } }),
    entrants: both('forms'),
  },
  order: {
    title: 'A JSON order of 50 lines, validated',
    path: '/orders',
    headers: { 'content-type': 'application/json' },
    body: orderOf(2),
    answer: '{"lines":50}',
    refuses: { body: orderOf(0) },
    entrants: both('orders'),
  },
  upload: {
    title: 'A multipart form with a 100 kB file',
    path: '/pictures',
    headers: fromBrowser(`multipart/form-data; boundary=${boundary}`),
    body: uploadOf('A bolt'),
    answer: JSON.stringify({ title: 'A bolt', size: picture.length }),
    refuses: { body: uploadOf('') },
    entrants: both('uploads'),
  },
  rows: {
    title: '100 rows as JSON',
    path: '/products',
    answer: JSON.stringify(products),
    entrants: both('orders'),
  },
  static: {
    title: 'A static file of 8 kB',
    path: '/site.css',
    answer: stylesheet,
    entrants: both('files', { publicFolder }),
  },
  page: {
    title: 'A 50-row page',
    path: '/page',
    answer: page,
    entrants: both('pages'),
  },
  session: {
    title: 'The page behind a session and a role',
    ...account,
    entrants: both('pages'),
  },
  redis: {
    title: 'The page behind a Redis session and a role',
    ...account,
    needsRedis: true,
    entrants: both('pages'),
  },
  log: { title: 'JSON with the request log on', ...json, entrants: both('logging') },
  limited: {
    title: 'A route with a rate limit in memory',
    ...json,
    entrants: {
      limited: { ...foyer({ app: 'limits' }), path: '/limited' },
      'The route without': { ...foyer({ app: 'limits' }), path: '/unlimited' },
    },
  },
  middleware: {
    title: 'JSON behind one middleware',
    ...json,
    entrants: { foyer: foyer({ middleware: true }), koa: servers.koa },
  },
  moved: {
    title: 'A moved route among 100 URL guards',
    ...json,
    entrants: {
      moved: { ...foyer({ config: [moved] }), path: '/moved' },
      'The route, unmoved': foyer(),
    },
  },
  routes: {
    title: '10,000 routes',
    answer: '{"id":"42"}',
    entrants: {
      '10,000 routes': { ...foyer({ routes: 10_000 }), path: lastRoute(10_000) },
      '10 routes': { ...foyer({ routes: 10 }), path: lastRoute(10) },
    },
  },
  inject: {
    title: 'A tag injected into the page',
    path: '/page',
    answer: page,
    entrants: {
      injected: {
        ...foyer({ app: 'pages', config: ['tag.xml'] }),
        adds: /<script[^>]* src="\/analytics\.js"[^>]*><\/script>/,
      },
      'The page alone': foyer({ app: 'pages' }),
    },
  },
  python: {
    title: 'A warm Python script',
    path: '/hello.py?name=world',
    answer: 'Hello, world',
    entrants: { foyer: foyer({ folder: 'scripts' }) },
  },
  start: {
    title: 'Time to the first answer',
    meter: 'start',
    ...json,
    entrants: servers,
  },
  memory: {
    title: 'Idle memory',
    meter: 'memory',
    mostRounds: 3,
    ...json,
    entrants: { foyer: servers.foyer, fastify: servers.fastify },
  },
  check: {
    title: 'Checking 200 views',
    meter: 'checking',
    mostRounds: 5,
    entrants: { 'foyer check': { command: 'check' }, tsc: { command: 'tsc' } },
  },
  xml: {
    title: 'Loading 10,000 `<request>` elements',
    meter: 'load',
    entrants: { '10,000 elements': loading(10_000), '1,000 elements': loading(1000) },
  },
};
