import { once } from 'node:events';
import { createServer, type RequestListener, type Server, type ServerOptions } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { Logger } from '../http/logger.js';
import { messageOf, type StartupError } from '../model/problems.js';
import { Connections } from './connections.js';
import { startupError } from './startup-error.js';
import type { Certificate, TlsOptions } from './tls.js';

export type { TlsOptions };

export interface Listening {
  readonly origin: string;
  readonly httpsPort?: number;
  /** Reads the files of the option `tls` again. Never throws. */
  renewCertificate(): void;
  /** Lets requests in flight finish, up to a deadline. */
  close(): Promise<void>;
}

const stallMs = 30_000;
export const shutdownMs = 10_000;

const serverOptions: ServerOptions = {
  // A large upload may take any time, as long as it keeps moving.
  requestTimeout: 0,
  headersTimeout: stallMs,
  connectionsCheckingInterval: 5000,
  // Connections closes idle ones, more cheaply.
  keepAliveTimeout: 0,
  // Connections checks this, and names the cause.
  requireHostHeader: false,
};

export async function listen(
  listener: RequestListener,
  { host, port, tls }: { host: string; port: number; tls?: TlsOptions },
  logger: Logger,
): Promise<Listening> {
  const servers = new Servers(listener, host, logger);
  try {
    const httpPort = await servers.open(port, 'port', () => createServer(serverOptions));
    let httpsPort: number | undefined;
    let certificate: Certificate | undefined;
    if (tls) {
      const { Certificate } = await import('./tls.js');
      const first = (certificate = new Certificate(tls, logger));
      const create = (): Server => first.createServer(serverOptions);
      httpsPort = await servers.open(tls.port ?? 443, 'tls.port', create);
    }
    return {
      origin: `http://${urlHost(host)}:${httpPort}`,
      httpsPort,
      renewCertificate: () => certificate?.renew(),
      close: () => servers.close(),
    };
  } catch (error) {
    await servers.close();
    throw error;
  }
}

type PortOption = 'port' | 'tls.port';

class Servers {
  readonly #servers: Server[] = [];
  /** The plain sockets, which for TLS exist before there is a connection to serve. */
  readonly #sockets = new Set<Socket>();
  readonly #connections: Connections;
  readonly #host: string;
  readonly #logger: Logger;

  constructor(listener: RequestListener, host: string, logger: Logger) {
    this.#connections = new Connections(listener);
    this.#host = host;
    this.#logger = logger;
  }

  /** Clients differ in the address that they take `localhost` for, so it stands for both. */
  async open(wanted: number, option: PortOption, create: () => Server): Promise<number> {
    let port = wanted;
    for (const address of this.#host === 'localhost' ? ['127.0.0.1', '::1'] : [this.#host]) {
      const server = this.#prepare(create(), option);
      try {
        await once(server.listen(port, address), 'listening');
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        const lacksIPv6 = code === 'EADDRNOTAVAIL' || code === 'EAFNOSUPPORT';
        if (lacksIPv6 && address === '::1' && this.#host === 'localhost') continue;
        throw cannotListen(error, this.#host, port, option);
      }
      server.on('error', (err) => this.#logger.error({ err }, 'A connection was not accepted.'));
      this.#servers.push(server);
      port = (server.address() as AddressInfo).port;
    }
    return port;
  }

  async close(): Promise<void> {
    for (const server of this.#servers) server.close();
    const deadline = setTimeout(() => {
      const message = `Cut off what was still running after ${shutdownMs / 1000} seconds.`;
      this.#logger.warn({ connections: this.#connections.size }, message);
      this.#destroySockets();
    }, shutdownMs);
    await this.#connections.drain();
    clearTimeout(deadline);
    this.#destroySockets();
  }

  #prepare(server: Server, option: PortOption): Server {
    // Node would drop headers past a count in silence. Their size is limited anyway.
    server.maxHeadersCount = 0;
    server.on('connection', (socket) => {
      this.#sockets.add(socket);
      socket.once('close', () => this.#sockets.delete(socket));
    });
    this.#connections.serve(server, option === 'port' ? 'connection' : 'secureConnection');
    return server;
  }

  #destroySockets(): void {
    for (const socket of this.#sockets) socket.destroy();
  }
}

function urlHost(host: string): string {
  if (host === '0.0.0.0' || host === '::') return 'localhost';
  return host.includes(':') ? `[${host}]` : host;
}

function cannotListen(
  error: unknown,
  host: string,
  port: number,
  option: PortOption,
): StartupError {
  const another = `choose another with ${option === 'port' ? 'PORT or ' : ''}the option ${option}`;
  const messages: Record<string, string> = {
    EADDRINUSE: `Port ${port} is in use on ${host}. Stop what listens there, or ${another}.`,
    EACCES: `Port ${port} needs privileges that this process lacks. Grant them, or ${another}.`,
    ERR_SOCKET_BAD_PORT: `${port} is not a port. Give a whole number from 0 to 65535.`,
  };
  const message =
    messages[(error as NodeJS.ErrnoException).code ?? ''] ??
    `Cannot listen on ${host} (${messageOf(error)}). Set HOST or the option host to an address ` +
      'of this machine, or to 0.0.0.0 for all of them.';
  return startupError('port-unavailable', `the option ${option}`, message);
}
