import { contentTypes, isWholeAnswer, Reply, settle } from '../http/reply.js';
import type { Resolution } from '../routing/resolution.js';
import type { Answering } from './answers.js';
import type { KernelContext } from './compiled-model.js';

/** Asks the extensions what they will do to the answer. */
export function planFinishers(ctx: KernelContext, found: Resolution): void {
  const { exchange } = ctx;
  for (const hooks of exchange.compiled.hooks) {
    const finisher = hooks.finisherFor?.(ctx, found);
    if (finisher) exchange.finishers = [...exchange.finishers, finisher];
  }
}

export function finish(ctx: KernelContext, reply: Reply | undefined): Answering {
  const { finishers } = ctx.exchange;
  const only = finishers.length === 1 ? finishers[0] : undefined;
  if (only?.inText && reply?.type === contentTypes.html) {
    const isText = typeof reply.body === 'string' && isWholeAnswer(ctx, reply);
    if (isText) return new Reply(reply.type, only.inText(reply.body));
  }
  settle(ctx, reply);
  return ctx.headerSent ? undefined : finishOnContext(ctx);
}

async function finishOnContext(ctx: KernelContext): Promise<undefined> {
  for (const finisher of ctx.exchange.finishers) await finisher.onContext(ctx);
  return undefined;
}
