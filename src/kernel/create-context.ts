import type { IncomingMessage, ServerResponse } from 'node:http';
import type Koa from 'koa';
import { resetStatus } from '../http/koa-response.js';
import { dropUntrustedValues } from '../http/proxy.js';
import { KernelExchange, type CompiledModel, type KernelContext } from './compiled-model.js';

export function createContext(
  koa: Koa,
  compiled: CompiledModel,
  req: IncomingMessage,
  res: ServerResponse,
): KernelContext {
  if (koa.proxy) dropUntrustedValues(req.headers, koa.maxIpsCount);
  const ctx = koa.createContext(req, res);
  ctx.exchange = new KernelExchange(compiled);
  ctx.params = {};
  resetStatus(res);
  // Without a listener, a write after the response's end would end the process.
  res.on('error', (error) => koa.emit('error', error, ctx));
  return ctx as KernelContext;
}
