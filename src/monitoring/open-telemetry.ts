// The names and rules are those of OpenTelemetry's semantic conventions for HTTP servers.
import type * as Api from '@opentelemetry/api';
import type { KernelContext, Monitor } from '../kernel/compiled-model.js';
import { pathOf, sentStatusOf, templateOf } from './outcome.js';

/** What the SDK's HTTP instrumentation keeps in the context, for a framework to name the route. */
interface RpcMetadata {
  readonly type: string;
  readonly span: Api.Span;
  route?: string;
}

// The keys of @opentelemetry/core, which is no dependency of Foyer's.
const rpcMetadataKey = Symbol.for('OpenTelemetry SDK Context Key RPC_METADATA');
const suppressedKey = Symbol.for('OpenTelemetry SDK Context Key SUPPRESS_TRACING');

const knownMethods = new Set(
  'CONNECT DELETE GET HEAD OPTIONS PATCH POST PUT QUERY TRACE'.split(' '),
);
const bucketsInSeconds = [
  0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10,
];

/** Names the route to the HTTP instrumentation, or does its work where it has not seen the request. */
export function telemetryWith(api: typeof Api): Monitor {
  const tracer = api.trace.getTracer('foyer-mvc');
  const durations = api.metrics
    .getMeter('foyer-mvc')
    .createHistogram('http.server.request.duration', {
      description: 'Duration of HTTP server requests.',
      unit: 's',
      advice: { explicitBucketBoundaries: bucketsInSeconds },
    });

  function startSpan(ctx: KernelContext): Api.Context {
    const startedAt = performance.now();
    const ofRequest = requestAttributes(ctx);
    const method = knownMethods.has(ctx.method) ? ctx.method : 'HTTP';
    const parent = api.propagation.extract(api.ROOT_CONTEXT, ctx.req.headers);
    const attributes = { ...ofRequest, 'url.path': pathOf(ctx) };
    const span = tracer.startSpan(method, { kind: api.SpanKind.SERVER, attributes }, parent);
    const metadata: RpcMetadata = { type: 'http', span };
    nameRoute(ctx, metadata);

    ctx.res.once('close', () => {
      const { route } = metadata;
      const ofResponse = responseAttributes(ctx, route);
      span.setAttributes(ofResponse);
      if (route) span.updateName(`${method} ${route}`);
      if (ofResponse['error.type']) span.setStatus({ code: api.SpanStatusCode.ERROR });
      span.end();
      durations.record((performance.now() - startedAt) / 1000, { ...ofRequest, ...ofResponse });
    });
    return api.trace.setSpan(parent, span).setValue(rpcMetadataKey, metadata);
  }

  return (ctx, serve) => {
    const active = api.context.active();
    if (active.getValue(suppressedKey) === true) return serve(ctx);
    const metadata = active.getValue(rpcMetadataKey) as RpcMetadata | undefined;
    if (metadata?.type !== 'http') return api.context.with(startSpan(ctx), () => serve(ctx));
    nameRoute(ctx, metadata);
    return serve(ctx);
  };
}

/** The route is read when the response closes, which may be before the handler is done. */
function nameRoute(ctx: KernelContext, metadata: RpcMetadata): void {
  let namedByOthers: string | undefined;
  Object.defineProperty(metadata, 'route', {
    configurable: true,
    get: () => templateOf(ctx) ?? namedByOthers,
    set: (route: string) => (namedByOthers = route),
  });
  if (!metadata.span.isRecording()) return;
  ctx.res.prependOnceListener('close', () => {
    const name = ctx.exchange.destination?.route?.handler?.name;
    if (name) metadata.span.setAttribute('code.function.name', name);
  });
}

function requestAttributes({ method, secure, req }: KernelContext): Api.Attributes {
  return {
    'http.request.method': knownMethods.has(method) ? method : '_OTHER',
    'url.scheme': secure ? 'https' : 'http',
    'network.protocol.version': req.httpVersion,
  };
}

function responseAttributes({ res }: KernelContext, route: string | undefined): Api.Attributes {
  const status = sentStatusOf(res);
  return {
    ...(route && { 'http.route': route }),
    ...(res.headersSent && { 'http.response.status_code': status }),
    ...(status >= 500 && { 'error.type': String(status) }),
  };
}
