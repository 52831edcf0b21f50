import type { Logger } from '../http/logger.js';
import type { Monitor } from '../kernel/compiled-model.js';
import type { Model } from '../model/model.js';

/** What watches each request under this configuration. Most applications have nothing. */
export async function monitorFor(model: Model, logger: Logger): Promise<Monitor | undefined> {
  const isLogged = model.settings.requestLog?.value === true;
  const log = isLogged ? (await import('./request-log.js')).logRequest : undefined;
  const trace = await telemetryMonitor(logger);
  if (!log || !trace) return log ?? trace;
  return (ctx, serve) => trace(ctx, () => log(ctx, serve));
}

/** Every copy of the API registers here, so no module is loaded to find out that none has. */
function hasTelemetrySdk(): boolean {
  const registered: unknown = Reflect.get(globalThis, Symbol.for('opentelemetry.js.api.1'));
  return ['trace', 'metrics'].some((signal) => signal in Object(registered));
}

async function telemetryMonitor(logger: Logger): Promise<Monitor | undefined> {
  if (!hasTelemetrySdk()) return undefined;
  let api;
  try {
    api = await import('@opentelemetry/api');
    if (!api.metrics) throw new Error('@opentelemetry/api is older than version 1.3.');
  } catch (err) {
    const advice = 'OpenTelemetry gets no routes from Foyer. Run: npm install @opentelemetry/api@1';
    return void logger.warn({ err }, advice);
  }
  return (await import('./open-telemetry.js')).telemetryWith(api);
}
