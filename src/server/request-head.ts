import type { IncomingMessage } from 'node:http';
import type { Fault } from './malformed.js';

/** RFC 3986's host, and a port. */
const authority = /^(?:\[[\w:.%-]+\]|[\w.~%!$&'()*+,;=-]*)(?::\d*)?$/;
const absoluteForm = /^https?:\/\/([^/?#]*)/i;

/**
 * What RFC 9112 asks of a server and Node's parser leaves to it. Gives the fault of a request that
 * must be refused. The host in a target of the absolute form takes the place of `Host` (3.2.2).
 */
export function checkHead(request: IncomingMessage): Fault | undefined {
  const fault = hostFault(request) ?? codingFault(request);
  const { url = '' } = request;
  if (fault || url.startsWith('/')) return fault;

  const host = absoluteForm.exec(url)?.[1];
  if (host === undefined) return undefined;
  if (/^(:|$)/.test(host) || !authority.test(host)) {
    return badRequest('The URL must have a valid host, and no user name.');
  }
  request.headers.host = host;
  return undefined;
}

function hostFault({ headers, rawHeaders, httpVersion }: IncomingMessage): Fault | undefined {
  if (headers.host === undefined) {
    return httpVersion === '1.1' ? badRequest('The Host header is missing.') : undefined;
  }
  let hosts = 0;
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const name = rawHeaders[index];
    if (name?.length === 4 && name.toLowerCase() === 'host') hosts++;
  }
  if (hosts > 1) return badRequest('There is more than one Host header.');
  return authority.test(headers.host) ? undefined : badRequest('The Host header is not valid.');
}

function codingFault({ headers, httpVersion }: IncomingMessage): Fault | undefined {
  const codings = headers['transfer-encoding'];
  if (codings === undefined) return undefined;
  if (httpVersion === '1.0') return badRequest('HTTP/1.0 has no Transfer-Encoding.');
  if (/^[\s,]*chunked$/i.test(codings)) return undefined;
  if (!/,\s*chunked$/i.test(codings)) return badRequest('Transfer-Encoding must end in chunked.');
  return {
    status: 501,
    detail: 'Transfer-Encoding can only be "chunked". To compress a body, use Content-Encoding.',
  };
}

function badRequest(detail: string): Fault {
  return { status: 400, detail };
}
