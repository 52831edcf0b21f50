// An emitter lets a listener's error end the process, and any client could cause one.
import type { WebSocket } from 'ws';

type Listener = (...args: unknown[]) => unknown;

/** Calls the application's code, and deals with what that throws or rejects with. */
export type Run = (work: () => unknown) => void;

/** Calls each listener of the event through `run`. An `error` that has none is not thrown. */
export function emitThrough(
  run: Run,
  ws: WebSocket,
  event: string | symbol,
  args: unknown[],
): void {
  for (const listener of ws.rawListeners(event)) run(() => Reflect.apply(listener, ws, args));
}

/** `ws` drops the promise of a listener that is added in the browser's way, as by `onmessage`. */
export function runEventListenersThrough(run: Run, ws: WebSocket): void {
  const { addEventListener, removeEventListener } = ws;
  const standIns = new WeakMap<object, Listener>();

  function standInFor(listener: Listener | { handleEvent: Listener }): Listener {
    const call: Listener = (event) =>
      typeof listener === 'function' ? listener.call(ws, event) : listener.handleEvent(event);
    const standIn = standIns.get(listener) ?? ((event): void => run(() => call(event)));
    standIns.set(listener, standIn);
    return standIn;
  }

  Object.assign(ws, {
    addEventListener(type: string, listener: Listener, options?: object): void {
      Reflect.apply(addEventListener, ws, [type, standInFor(listener), options]);
    },
    removeEventListener(type: string, listener: Listener): void {
      Reflect.apply(removeEventListener, ws, [type, standIns.get(listener)]);
    },
  });
}
