/** A client, cluster or sentinel of the package `redis`, whatever its modules and options. */
export interface RedisClient {
  readonly isOpen: boolean;
  readonly isReady: boolean;
  connect(): Promise<unknown>;
  duplicate(): unknown;
}

/** What Foyer uses of the three, which have no type in common. */
export interface Client extends RedisClient {
  duplicate(overrides?: object): Client;
  destroy(): void | Promise<void>;
  on(event: 'error', listener: (error: unknown) => void): unknown;
  sendCommand(...routingCommandAndOptions: unknown[]): Promise<unknown>;
  /** The option `keyPrefix`, which `sendCommand` does not apply. */
  readonly _keyPrefix?: string | Buffer;
  /** Of a client for one server. */
  readonly options?: { readonly socket?: object };
  unref?(): void;
  /** Of a cluster. */
  getNodeClientForKey?(key: string): Promise<object>;
  readonly masters?: readonly { readonly address: string; readonly client?: object }[];
  readonly _slots?: { rediscover?(from: undefined, except: Set<string>): Promise<void> };
  /** Of a sentinel. */
  getMasterNode?(): unknown;
}

/** Where a connection gets its clients. */
export interface ClientSource {
  /** The application's own, which Foyer neither opens nor closes. */
  readonly given?: Client;
  /** A client that is yet to be connected. */
  create(): Client;
}

export function isClient(value: unknown): value is Client {
  const methods = ['connect', 'duplicate', 'sendCommand', 'withCommandOptions'];
  return methods.every((name) => typeof Reflect.get(Object(value), name) === 'function');
}

/** A cluster and a sentinel find the new master by themselves. */
export function followsFailover(client: Client): boolean {
  return client.getNodeClientForKey !== undefined || client.getMasterNode !== undefined;
}

/**
 * Has a cluster ask its other nodes who serves each slot. It would do so by itself only once a
 * socket closes, which that of a frozen or vanished master does not.
 */
export function lookForNewMasters(client: Client, silent: ReadonlySet<object | undefined>): void {
  const masters = client.masters?.filter((master) => silent.has(master.client)) ?? [];
  if (masters.length === 0) return;
  const addresses = new Set(masters.map(({ address }) => address));
  client._slots?.rediscover?.(undefined, addresses).catch(() => {});
}

/** Sends a command to the master of `key`. */
export function send(
  client: Client,
  key: string,
  command: string[],
  options: object,
): Promise<unknown> {
  const isReadOnly = false;
  if (client.getNodeClientForKey) return client.sendCommand(key, isReadOnly, command, options);
  if (client.getMasterNode) return client.sendCommand(isReadOnly, command, options);
  return client.sendCommand(command, options);
}

export function copiesOf(given: Client): ClientSource {
  if (followsFailover(given)) return { given, create: () => given.duplicate() };
  const socket = { ...given.options?.socket, reconnectStrategy: false };
  return { given, create: () => given.duplicate({ socket: { ...socket } }) };
}
