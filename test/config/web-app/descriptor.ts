import assert from 'node:assert/strict';
import { problemsOf, serve } from '../../support/serve.js';

/** Answers with its name and the parts of the path. */
export class Echo {
  init({ name }) {
    this.name = name;
  }
  handleRequest(ctx) {
    ctx.set('x-echo', `${this.name}|${ctx.servletPath}|${ctx.pathInfo ?? ''}`);
    ctx.body = this.name;
  }
}

/** Adds its name to a header. */
export class Mark {
  init({ name }) {
    this.name = name;
  }
  doFilter(ctx, next) {
    ctx.append('x-mark', this.name);
    return next();
  }
}

/** Everyone's password is `secret`, and their one role is their name. */
export const users = {
  authenticate: (name, password) =>
    password === 'secret' ? { id: name, roles: [name] } : undefined,
};

export function basic(name, password = 'secret') {
  return { authorization: `Basic ${Buffer.from(`${name}:${password}`).toString('base64')}` };
}

/** `{ a: ['x', 'y'], b: { c: 1 } }` is `<a>x</a><a>y</a><b><c>1</c></b>`. */
export function xml(elements) {
  return Object.entries(elements)
    .flatMap(([name, values]) =>
      (values === undefined ? [] : [values].flat()).map((value) => [name, value]),
    )
    .map(([name, value]) => `<${name}>${typeof value === 'object' ? xml(value) : value}</${name}>`)
    .join('');
}

export function parameters(values, element = 'init-param') {
  const pairs = Object.entries(values);
  return {
    [element]: pairs.map(([name, value]) => ({ 'param-name': name, 'param-value': value })),
  };
}

export function mapping(name, patterns) {
  return xml({ 'servlet-mapping': { 'servlet-name': name, 'url-pattern': patterns } });
}

export function servlet(name, patterns, details = {}) {
  const declaration = xml({
    servlet: { 'servlet-name': name, 'servlet-class': 'Echo', ...details },
  });
  return patterns === undefined ? declaration : declaration + mapping(name, patterns);
}

export function filter(name, targets, details = {}) {
  return xml({
    filter: { 'filter-name': name, 'filter-class': 'Mark', ...details },
    'filter-mapping': targets && { 'filter-name': name, ...targets },
  });
}

export function constraint(patterns, { roles, methods, omitted, transport } = {}) {
  return xml({
    'security-constraint': {
      'web-resource-collection': {
        'url-pattern': patterns,
        'http-method': methods,
        'http-method-omission': omitted,
      },
      'auth-constraint': roles && { 'role-name': roles },
      'user-data-constraint': transport && { 'transport-guarantee': transport },
    },
  });
}

export const basicLogin = xml({ 'login-config': { 'auth-method': 'BASIC' } });

/** Each part has a line of its own, the first one line 2. */
function optionsFor(parts, { files, classes = [], ...options } = {}) {
  const descriptor = ['<web-app>', ...parts, '</web-app>'].join('\n');
  return {
    files: { 'WEB-INF/web.xml': descriptor, ...files },
    classes: [Echo, Mark, ...classes],
    users,
    trustProxy: true,
    ...options,
  };
}

export function deploy(t, parts, options) {
  return serve(t, optionsFor(parts, options));
}

export function problemsIn(parts, options) {
  return problemsOf(optionsFor(parts, options));
}

export function warningsOf({ logs }) {
  return logs
    .filter(({ level, code }) => level === 40 && code)
    .map(({ code, place, msg }) => ({ code, place, message: msg }));
}

export function lineOf({ place }) {
  return Number(place.split(':')[1]);
}

/** Compares problems with `[line, code, pattern of the message]`, in the order of their lines. */
export function assertReported(problems, expected) {
  const sorted = problems.toSorted((a, b) => lineOf(a) - lineOf(b));
  assert.deepEqual(
    sorted.map((problem) => [lineOf(problem), problem.code]),
    expected.map(([line, code]) => [line, code]),
  );
  expected.forEach(([, , pattern = /./], index) => assert.match(sorted[index].message, pattern));
}

/** The status, or `https` where the request was turned away as insecure. */
export async function answerTo(site, method, path, { user, secure = false } = {}) {
  const headers = { 'x-forwarded-proto': secure ? 'https' : 'http', ...(user && basic(user)) };
  const response = await site.send(method, path, { headers });
  const isInsecure =
    method === 'GET'
      ? response.status === 302 && response.headers.location.startsWith('https://')
      : response.status === 403 && response.text.includes('HTTPS');
  return { headers: response.headers, answer: isInsecure ? 'https' : response.status };
}
