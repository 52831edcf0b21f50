import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request, type IncomingMessage, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { User } from '../http/context.js';
import type { Exchange } from '../http/exchange.js';

/** What the test and the application tell each other about a request, beside HTTP. */
export interface TestMessage {
  readonly user: User | undefined;
  readonly secure: boolean;
  exchange?: Exchange;
}

interface Message {
  readonly method: string;
  readonly path: string;
  readonly headers: Record<string, string>;
  readonly body?: string | Uint8Array;
}

const visitHeader = 'x-foyer-test';

/** Carries requests to the application over real HTTP, on a free loopback port. */
export class Transport {
  readonly #server = createServer();
  readonly #visits = new Map<unknown, TestMessage>();

  get host(): string {
    return `127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  async listen(listener: RequestListener): Promise<void> {
    this.#server.on('request', (req, res) => {
      // Koa takes this field of a TLS socket as the sign of HTTPS. No socket is used twice.
      if (this.visitOf(req)?.secure) Object.assign(req.socket, { encrypted: true });
      listener(req, res);
    });
    await once(this.#server.listen(0, '127.0.0.1').unref(), 'listening');
  }

  visitOf(req: IncomingMessage): TestMessage | undefined {
    return this.#visits.get(req.headers[visitHeader]);
  }

  async send(message: Message, visit: TestMessage): Promise<[IncomingMessage, Buffer]> {
    const { method, path, body } = message;
    const id = randomUUID();
    const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
    const headers = { ...length, ...message.headers, [visitHeader]: id };
    this.#visits.set(id, visit);
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        const options = { method, path, headers, agent: false };
        request(`http://${this.host}`, options, resolve)
          .on('upgrade', (accepted, socket) => {
            socket.destroy();
            resolve(accepted);
          })
          .on('error', reject)
          .end(body);
      });
      if (response.statusCode === 101) return [response, Buffer.alloc(0)];
      return [response, Buffer.concat(await response.toArray())];
    } finally {
      this.#visits.delete(id);
    }
  }

  async close(): Promise<void> {
    this.#server.closeAllConnections();
    await new Promise((resolve) => this.#server.close(resolve));
  }
}
