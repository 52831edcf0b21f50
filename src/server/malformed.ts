import { maxHeaderSize, STATUS_CODES, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';

/** A request that never reaches the application, and why. */
export interface Fault {
  readonly status: number;
  readonly detail: string;
}

interface ParserError extends NodeJS.ErrnoException {
  readonly reason?: string;
}

export const stalled: Fault = { status: 408, detail: 'The request stopped arriving.' };

const faults: Readonly<Record<string, Fault>> = {
  ERR_HTTP_REQUEST_TIMEOUT: stalled,
  HPE_HEADER_OVERFLOW: {
    status: 431,
    detail: `The URL and the headers are larger than ${maxHeaderSize} bytes.`,
  },
  HPE_CHUNK_EXTENSIONS_OVERFLOW: { status: 413, detail: 'The chunk extensions are too large.' },
  HPE_INVALID_URL: {
    status: 400,
    detail: 'The path must start with "/" and hold no spaces or control characters.',
  },
  HPE_INVALID_EOF_STATE: { status: 400, detail: 'The request ended before it was complete.' },
};

/** Nothing for a failure of the connection itself, where nobody is left to tell. */
export function faultOf({ code = '', reason = code }: ParserError): Fault | undefined {
  const general = { status: 400, detail: `The request is not valid HTTP: ${reason}.` };
  return faults[code] ?? (code.startsWith('HPE_') ? general : undefined);
}

const problemHeaders = {
  'Content-Type': 'application/problem+json',
  'X-Content-Type-Options': 'nosniff',
  Connection: 'close',
};

export function refuseRequest(response: ServerResponse, fault: Fault): void {
  response.writeHead(fault.status, problemHeaders).end(problemJson(fault));
}

export function refuseConnection(socket: Duplex, fault: Fault): void {
  const body = problemJson(fault);
  const headers = { ...problemHeaders, 'Content-Length': Buffer.byteLength(body) };
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.end(
    `HTTP/1.1 ${fault.status} ${STATUS_CODES[fault.status]}\r\n${lines.join('')}\r\n${body}`,
  );
  // Closing at once, with input unread, would reset the connection and lose the answer.
  setTimeout(() => socket.destroy(), 1000).unref();
}

function problemJson({ status, detail }: Fault): string {
  return JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, detail });
}
