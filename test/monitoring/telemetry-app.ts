// An application under the real SDK. It prints each finished span as a line of JSON.
import { createRequire } from 'node:module';
import Router from '@koa/router';
import { PrometheusExporter } from '@opentelemetry/exporter-prometheus';
import { HttpInstrumentation } from '@opentelemetry/instrumentation-http';
import { api, NodeSDK, tracing } from '@opentelemetry/sdk-node';
import { bootstrap, forward, Get, Post, RequestMapping, Roles } from 'foyer-mvc';

const { METRICS_PORT, INSTRUMENTED, TRACED } = process.env;

const printer = {
  export(spans, done) {
    for (const span of spans) {
      const { name, kind, attributes, status, parentSpanContext } = span;
      const ids = { ...span.spanContext(), parentId: parentSpanContext?.spanId };
      console.log(JSON.stringify({ span: { name, kind, attributes, status, ...ids } }));
    }
    done({ code: 0 });
  },
  async shutdown() {},
};
const ignoreIncomingRequestHook = ({ url }) => url === '/metrics' || url.endsWith('/ignored');

new NodeSDK({
  autoDetectResources: false,
  logRecordProcessors: [],
  spanProcessors: TRACED ? [new tracing.SimpleSpanProcessor(printer)] : [],
  metricReaders: [new PrometheusExporter({ host: '127.0.0.1', port: Number(METRICS_PORT) })],
  instrumentations: INSTRUMENTED ? [new HttpInstrumentation({ ignoreIncomingRequestHook })] : [],
}).start();
// The instrumentation patches a module when that is next required, as it is under --import.
createRequire(import.meta.url)('http');

@RequestMapping()
class Orders {
  @Get('/orders/:id')
  async show() {
    await Promise.resolve();
    api.trace.getTracer('shop').startSpan('query').end();
    return {};
  }

  @Get('/latest')
  latest() {
    return forward('/orders/1');
  }

  @Post('/orders')
  @Roles('clerk')
  add() {}

  @Get('/broken')
  broken() {
    throw new Error('Broken.');
  }
}

const legacy = new Router().get('/v1/:name', (ctx) => void (ctx.body = 'old'));
await bootstrap({ classes: [Orders], routers: [legacy], contextPath: '/shop', requestLog: true });
