import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';

/** Headers that make a request a browser's. */
export const browser = { accept: 'text/html,application/xhtml+xml,*/*;q=0.8' };

/** Sends a path exactly as given, which `fetch` would normalize. Follows no redirect. */
export function send(base, method, path, { headers, body, form, json, user, ...rest } = {}) {
  const all = {};
  let payload = body;
  if (form !== undefined) {
    all['content-type'] = 'application/x-www-form-urlencoded';
    payload = typeof form === 'string' ? form : new URLSearchParams(form).toString();
  }
  if (json !== undefined) {
    all['content-type'] = 'application/json';
    payload = JSON.stringify(json);
  }
  if (payload !== undefined && !headers?.['transfer-encoding']) {
    all['content-length'] = Buffer.byteLength(payload);
  }
  if (user !== undefined) all['x-test-roles'] = user;

  const { protocol, hostname, port } = new URL(base);
  const open = protocol === 'https:' ? httpsRequest : httpRequest;
  const options = { hostname, port, method, path, headers: { ...all, ...headers }, ...rest };
  return new Promise((resolve, reject) => {
    const request = open(options, (response) => collect(response).then(resolve, reject));
    request.on('error', reject).end(payload);
  });
}

async function collect(response) {
  const bytes = Buffer.concat(await response.toArray());
  return {
    status: response.statusCode,
    headers: response.headers,
    bytes,
    text: bytes.toString(),
    get json() {
      return JSON.parse(bytes.toString());
    },
    /** The cookies that were set, as a `Cookie` header. */
    cookie: response.headers['set-cookie']?.map((line) => line.split(';')[0]).join('; '),
  };
}

export function clientFor(base) {
  return {
    send: (method, path, options) => send(base, method, path, options),
    get: (path, options) => send(base, 'GET', path, options),
    post: (path, options) => send(base, 'POST', path, options),
  };
}
