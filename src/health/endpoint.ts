import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Runtime } from '../kernel/compiled-model.js';
import { callIfPresent } from '../model/classes.js';
import type { Settings } from '../model/settings.js';
import { belowContext, canonicalize } from '../routing/canonical-path.js';
import { probeMethods, probesOf, type Probe } from './probes.js';
import { Readiness, type ReadinessCheck } from './readiness.js';

const mayBeProbe = /\/(live|ready)\b/;

/** Answers the probes before a request's way begins, so that nothing on that way meets them. */
export class HealthEndpoint {
  readonly #probes: ReadonlyMap<string, Probe>;
  readonly #contextPath: string;
  readonly #closing: AbortSignal;
  readonly #readiness: Readiness;

  constructor(
    settings: Settings,
    started: readonly { readonly name: string; readonly instance: object }[],
    { sessions, logger, closing }: Runtime,
  ) {
    const checks = started.map(({ name, instance }): ReadinessCheck => {
      return { name, run: () => callIfPresent(instance, 'check') };
    });
    const store: ReadinessCheck = { name: 'the session store', run: () => sessions.isStoreUp() };
    this.#probes = probesOf(settings);
    this.#contextPath = settings.contextPath?.value ?? '';
    this.#closing = closing;
    this.#readiness = new Readiness([store, ...checks], logger);
  }

  /** Gives nothing if the request is not a probe. */
  answer(req: IncomingMessage, res: ServerResponse): Promise<void> | undefined {
    const probe = this.#probeAt(req.url ?? '');
    return probe && this.#send(probe, req.method ?? '', res);
  }

  #probeAt(url: string): Probe | undefined {
    if (!mayBeProbe.test(url)) return undefined;
    try {
      return this.#probes.get(belowContext(canonicalize(url).path, this.#contextPath) ?? '');
    } catch {
      // The request's own way says what is wrong with the path.
      return undefined;
    }
  }

  async #send(probe: Probe, method: string, res: ServerResponse): Promise<void> {
    if (!probeMethods.includes(method)) {
      res.writeHead(405, { Allow: probeMethods.join(', '), 'Content-Length': 0 }).end();
      return;
    }
    const isUp = probe === 'live' || (!this.#closing.aborted && (await this.#readiness.isReady()));
    const body = JSON.stringify({ status: isUp ? 'up' : 'down' });
    res.writeHead(isUp ? 200 : 503, {
      'Content-Type': 'application/json; charset=utf-8',
      'Content-Length': body.length,
      'Cache-Control': 'no-store',
    });
    res.end(body);
  }
}
