import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import encodeUrl from 'encodeurl';
import type { User } from '../http/context.js';
import { isRead } from '../http/reply.js';
import { cookieHeader, storeCookies } from './cookies.js';
import { encode, fieldsOf, type TestRequest } from './request.js';
import type { Transport, TestMessage } from './transport.js';

/** The response to a request of a test client. */
export interface TestResponse {
  /** The HTTP status. */
  readonly status: number;
  /** The response headers, with names in lower case. */
  readonly headers: IncomingHttpHeaders;
  /** The body as bytes. */
  readonly bytes: Buffer;
  /** The body as text. */
  readonly text: string;
  /** The body, parsed. Throws if it is not JSON. */
  readonly json: unknown;
  /** The name of the view that was rendered, if any. */
  readonly view: string | undefined;
  /** The model that the view received. These are the original objects, not copies. */
  readonly model: Readonly<Record<string, unknown>> | undefined;
}

type Send = (path: string, request?: TestRequest) => Promise<TestResponse>;

/** One visitor, who keeps cookies between requests. Paths include the context path. */
export interface TestClient {
  /** Sends a GET request. */
  readonly get: Send;
  /** Sends a HEAD request. */
  readonly head: Send;
  /** Sends a POST request. */
  readonly post: Send;
  /** Sends a PUT request. */
  readonly put: Send;
  /** Sends a PATCH request. */
  readonly patch: Send;
  /** Sends a DELETE request. */
  readonly delete: Send;
  /** Sends a request with any HTTP method. */
  request(method: string, path: string, request?: TestRequest): Promise<TestResponse>;
  /** Returns a new visitor without cookies, who is that user, or anonymous if you pass none. */
  as<U extends User>(user?: U): TestClient;
  /** This visitor's cookies, by name. */
  readonly cookies: Map<string, string>;
}

const maxRedirects = 20;

function jsonIn({ statusCode, headers }: IncomingMessage, bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch (cause) {
    const type = headers['content-type'] ?? 'no type';
    const cure = type.includes('html') ? " Send headers: { accept: 'application/json' }." : '';
    throw new SyntaxError(`The answer (${statusCode}, ${type}) is not JSON.${cure}`, { cause });
  }
}

export function createClient(transport: Transport, user?: User): TestClient {
  const cookies = new Map<string, string>();

  async function send(method: string, path: string, request: TestRequest): Promise<TestResponse> {
    const { headers, body } = await encode(request);
    const visit: TestMessage = { user, secure: request.secure ?? false };
    const allHeaders = { ...headers, ...cookieHeader(cookies), ...request.headers };
    const message = { method, path: encodeUrl(path), headers: allHeaders, body };
    const [response, bytes] = await transport.send(message, visit);
    storeCookies(cookies, response.headers['set-cookie']);
    return {
      status: response.statusCode ?? 0,
      headers: response.headers,
      bytes,
      text: bytes.toString(),
      get json(): unknown {
        return jsonIn(response, bytes);
      },
      view: visit.exchange?.rendered?.view,
      model: visit.exchange?.rendered?.model as TestResponse['model'],
    };
  }

  async function follow(
    method: string,
    path: string,
    request: TestRequest = {},
    redirects = 0,
  ): Promise<TestResponse> {
    if (request.form && !request.files && isRead(method)) {
      // A browser puts the fields of such a form into the query.
      const url = `${path}${path.includes('?') ? '&' : '?'}${fieldsOf(request.form)}`;
      return follow(method, url, { ...request, form: undefined });
    }
    const response = await send(method, path, request);
    const { location } = response.headers;
    const isRedirect = response.status >= 300 && response.status < 400;
    if (!request.follow || !isRedirect || location === undefined) return response;

    const from = new URL(path, `${request.secure ? 'https' : 'http'}://${transport.host}`);
    const to = new URL(location, from);
    if (to.hostname !== from.hostname) return response;
    if (redirects === maxRedirects) throw new Error(`The redirects never end at ${location}.`);
    const repeats = response.status === 307 || response.status === 308;
    const kept = repeats ? request : { headers: request.headers, follow: true };
    const next = { ...kept, secure: to.protocol === 'https:' };
    return follow(repeats ? method : 'GET', to.pathname + to.search, next, redirects + 1);
  }

  const sender = (method: string): Send => {
    return (path, request) => follow(method, path, request);
  };
  return {
    get: sender('GET'),
    head: sender('HEAD'),
    post: sender('POST'),
    put: sender('PUT'),
    patch: sender('PATCH'),
    delete: sender('DELETE'),
    request: (method, path, request) => follow(method, path, request),
    as: (other) => createClient(transport, other),
    cookies,
  };
}
