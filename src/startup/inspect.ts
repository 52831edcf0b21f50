import type { Options } from './options.js';

let inspector: ((options: Options) => void) | undefined;

/** For the `foyer` command: the next start only hands over its options, and never resolves. */
export function interceptStart(): Promise<Options> {
  return new Promise((resolve) => (inspector = resolve));
}

export function handOverIfInspected(options: Options): Promise<never> | undefined {
  if (!inspector) return undefined;
  inspector(options);
  return new Promise(() => undefined);
}
