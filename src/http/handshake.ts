// All that the rest of Foyer knows of WebSockets. The entry point `foyer-mvc/ws` holds their code.
import type { IncomingMessage } from 'node:http';

interface WebSockets {
  /** Whether the package `ws` is. */
  readonly isInstalled: boolean;
}

let webSockets: WebSockets | undefined;

export function noteWebSockets(imported: WebSockets): void {
  webSockets = imported;
}

export function lacksWsPackage(): boolean {
  return webSockets?.isInstalled === false;
}

/** Never, until `foyer-mvc/ws` is imported: without it, such a request is a GET like any other. */
export function isHandshake(req: IncomingMessage): boolean {
  return webSockets !== undefined && req.headers.upgrade?.toLowerCase() === 'websocket';
}
