import type { Tally } from './limit.js';
import { Sketch } from './sketch.js';

/** Clients that are counted exactly in one generation. */
const capacity = 50_000;

interface Window {
  count: number;
  readonly endsAt: number;
}

/**
 * Counts in windows of one length. A window is filed under the generation in which it began, so
 * the generation before the last holds only ended ones, and is dropped whole. No count is pushed
 * out for another: when a generation is full, further clients go into a sketch of fixed size.
 */
export class MemoryCounts {
  #current = new Map<string, Window>();
  #previous = new Map<string, Window>();
  #overflow: Sketch | undefined;
  #generationEndsAt = 0;

  constructor(private readonly perMs: number) {}

  /** A request that would pass `most` is not counted. */
  add(key: string, most: number): Tally {
    const now = performance.now();
    const window = this.#find(key, now) ?? this.#begin(key, now + this.perMs);
    if (!window) {
      const count = (this.#overflow ??= new Sketch()).add(key, most);
      return { count, leftMs: this.#generationEndsAt - now };
    }
    const count = window.count + 1;
    if (count <= most) window.count = count;
    return { count, leftMs: window.endsAt - now };
  }

  giveBack(key: string): void {
    const window = this.#find(key, performance.now());
    if (window && window.count > 0) window.count--;
  }

  /** Notes what Redis has counted, to go on from there if it fails. */
  adopt(key: string, { count, leftMs }: Tally): void {
    const now = performance.now();
    const window = this.#find(key, now) ?? this.#begin(key, now + leftMs);
    if (window) window.count = count;
  }

  #find(key: string, now: number): Window | undefined {
    if (now >= this.#generationEndsAt) this.#beginGeneration(now);
    const window = this.#current.get(key) ?? this.#previous.get(key);
    return window && window.endsAt > now ? window : undefined;
  }

  #begin(key: string, endsAt: number): Window | undefined {
    if (this.#current.size >= capacity) return undefined;
    const window = { count: 0, endsAt };
    this.#current.set(key, window);
    return window;
  }

  #beginGeneration(now: number): void {
    const mayHoldOpenWindows = now < this.#generationEndsAt + this.perMs;
    this.#previous = mayHoldOpenWindows ? this.#current : new Map();
    this.#current = new Map();
    this.#overflow = undefined;
    this.#generationEndsAt = now + this.perMs;
  }
}
