import type { IncomingMessage, RequestListener, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { faultOf, refuseConnection, refuseRequest, stalled, type Fault } from './malformed.js';
import { checkHead } from './request-head.js';

interface Connection {
  readonly server: Server;
  /** The latest. */
  response: ServerResponse | undefined;
  /** Responses to pipelined requests, which wait for their turn at the socket. */
  queued?: Set<ServerResponse>;
  idleMs: number;
  hasTimer: boolean;
}

const sweepMs = 1000;
/** 72 s for a stall of 30 s: longer than the minute after which proxies close a connection. */
const idlePerStall = 2.4;

/** The connections of an application's servers: who is stalled, who is idle, who is served. */
export class Connections {
  readonly #open = new Map<Socket, Connection>();
  readonly #listener: RequestListener;
  readonly #sweeper = setInterval(() => this.#sweep(), sweepMs).unref();
  #onDrained: (() => void) | undefined;

  constructor(listener: RequestListener) {
    this.#listener = listener;
  }

  get size(): number {
    return this.#open.size;
  }

  serve(server: Server, opened: 'connection' | 'secureConnection'): void {
    server.on(opened, (socket: Socket) => this.#add(socket, server));
    server.on('request', (request, response) => this.#begin(request, response));
    server.on('timeout', (socket: Socket) => this.#onSilence(socket, server.headersTimeout));
    server.on('clientError', (error, socket) => this.#refuse(socket as Socket, faultOf(error)));
    server.on('checkContinue', (request, response) => {
      continueOnRead(request, response);
      this.#begin(request, response);
    });
    server.on('checkExpectation', (_request, response) => {
      refuseRequest(response, { status: 417, detail: 'Expect can only be "100-continue".' });
    });
    server.on('connect', (_request, socket) => {
      socket.on('error', () => socket.destroy());
      refuseConnection(socket, {
        status: 400,
        detail: 'This server is not a proxy, and does not accept CONNECT.',
      });
    });
    // close() calls this, and Node's own would cut a response that is ended but not yet sent.
    server.closeIdleConnections = () => {};
  }

  /** Closes each connection as soon as it has nothing in flight, and resolves when none is left. */
  drain(): Promise<void> {
    clearInterval(this.#sweeper);
    return new Promise((resolve) => {
      this.#onDrained = resolve;
      if (this.#open.size === 0) resolve();
      for (const [socket, { response }] of this.#open) {
        if (response && !response.writableFinished) this.#closeAfter(socket, response);
        else socket.destroySoon();
      }
    });
  }

  #add(socket: Socket, server: Server): void {
    if (this.#onDrained) return void socket.destroy();
    this.#open.set(socket, { server, response: undefined, idleMs: 0, hasTimer: false });
    socket.once('close', () => {
      // Node tells only the response that has the socket, and the others would never clean up.
      for (const response of this.#open.get(socket)?.queued ?? []) response.destroy().emit('close');
      this.#open.delete(socket);
      if (this.#open.size === 0) this.#onDrained?.();
    });
  }

  #begin(request: IncomingMessage, response: ServerResponse): void {
    const connection = this.#open.get(request.socket);
    if (connection) {
      connection.response = response;
      connection.idleMs = 0;
      if (!response.socket) enqueue(connection, response);
    }
    if (this.#onDrained) this.#closeAfter(request.socket, response);
    const fault = checkHead(request);
    if (fault) return refuseRequest(response, fault);
    // This asks about the server as a whole, and so about no route.
    if (request.url === '*' && request.method === 'OPTIONS') return void response.end();
    this.#listener(request, response);
  }

  #closeAfter(socket: Socket, response: ServerResponse): void {
    response.shouldKeepAlive = false;
    response.once('finish', () => socket.destroySoon());
  }

  /**
   * Closes what has been idle for long, and gives a timer to what is under way. Node's own
   * `timeout` and `keepAliveTimeout` would make two timers for every request.
   */
  #sweep(): void {
    for (const [socket, connection] of this.#open) {
      const stallMs = connection.server.headersTimeout;
      const isIdle = connection.response?.writableFinished === true;
      if (connection.hasTimer === isIdle) socket.setTimeout(isIdle ? 0 : stallMs);
      connection.hasTimer = !isIdle;
      if (isIdle) connection.idleMs += sweepMs;
      if (connection.idleMs > stallMs * idlePerStall) socket.destroy();
    }
  }

  /** Nothing has moved for a while. That ends the connection only if it is the client's turn. */
  #onSilence(socket: Socket, timeoutMs: number): void {
    const response = this.#open.get(socket)?.response;
    if (!response || response.writableFinished || socket.writableLength > 0) socket.destroy();
    else if (!response.req.complete && response.req.readableLength === 0) {
      this.#refuse(socket, stalled);
    } else socket.setTimeout(timeoutMs);
  }

  #refuse(socket: Socket, fault: Fault | undefined): void {
    if (fault && socket.writableEnded) return;
    const response = this.#open.get(socket)?.response;
    const isAnswered =
      response?.headersSent && !(response.writableFinished && response.req.complete);
    if (fault && socket.writable && !isAnswered) refuseConnection(socket, fault);
    else socket.destroy();
  }
}

function enqueue(connection: Connection, response: ServerResponse): void {
  const queued = (connection.queued ??= new Set()).add(response);
  response.once('socket', () => queued.delete(response));
}

/** Asks the client for its body only once somebody reads it, so that a refusal spares the upload. */
function continueOnRead(request: IncomingMessage, response: ServerResponse): void {
  request.on('newListener', function consent(event) {
    if (event !== 'data' && event !== 'readable') return;
    request.off('newListener', consent);
    if (!response.headersSent) response.writeContinue();
  });
}
