import { readBody } from '../../binding/body.js';
import { Refusal } from '../../http/errors.js';
import { after, type Eventually } from '../../http/eventually.js';
import type { ControlStep, KernelContext, Runtime } from '../../kernel/compiled-model.js';
import { byAddress, byField, byUser, digestOf } from './clients.js';
import { Counts } from './counts.js';
import type { Limit, Tally } from './limit.js';

/** What a request has been counted under, so that a forward does not count it again. */
class Counted extends Map<string, Eventually<Tally>> {}

export function limitingStep(limits: readonly Limit[], runtime: Runtime): ControlStep<Limit> {
  const counts = runtime.keep(Counts);
  const prefixes = new Map(limits.map((limit) => [limit, keyPrefixOf(limit)]));

  function addressOf(ctx: KernelContext): string {
    const ignoresProxy = !ctx.app.proxy && ctx.req.headers['x-forwarded-for'] !== undefined;
    if (ignoresProxy && !counts.hasWarnedOfProxy) {
      counts.hasWarnedOfProxy = true;
      const message =
        'A rate limit saw X-Forwarded-For, which it ignores. Behind a proxy, set the option trustProxy, or all clients share one count';
      runtime.logger.warn({ path: ctx.exchange.path }, message);
    }
    return byAddress(ctx.ip);
  }

  function count(ctx: KernelContext, limit: Limit, client: string): Eventually<void> {
    const key = prefixes.get(limit) + client;
    const counted = ctx.exchange.keep(Counted);
    let tally = counted.get(key);
    if (!tally) {
      tally = counts.add(key, limit);
      counted.set(key, tally);
      if (limit.field) onceOnLogin(ctx, () => counts.giveBack(key, limit));
    }
    return after(tally, (known) => refuseIfOver(known, limit));
  }

  async function countByField(ctx: KernelContext, limit: Limit, field: string): Promise<void> {
    await readBody(ctx);
    const clients = byField(ctx, field);
    if (clients.length === 0) clients.push(addressOf(ctx));
    for (const client of clients) await count(ctx, limit, client);
  }

  return {
    check(ctx, limit) {
      if (ctx.exchange.dispatcher === 'ERROR') return;
      if (limit.by === 'ip') return count(ctx, limit, addressOf(ctx));
      if (limit.field) return countByField(ctx, limit, limit.field);
      const { user } = ctx;
      return count(ctx, limit, user ? byUser(user.id) : addressOf(ctx));
    },
  };
}

/** Leaves out `to`, so that a reload which changes it keeps the counts. */
function keyPrefixOf({ name, owner, by, perMs }: Limit): string {
  return `${digestOf(JSON.stringify([name ?? [owner], by, perMs]))}:`;
}

function onceOnLogin({ exchange }: KernelContext, task: () => Promise<void>): void {
  (exchange.afterLogin ??= []).push(task);
}

function refuseIfOver({ count, leftMs }: Tally, { to }: Limit): void {
  if (count <= to) return;
  const seconds = Math.max(1, Math.ceil(leftMs / 1000));
  const refusal = new Refusal(
    429,
    `There were too many requests. Try again in ${waitOf(seconds)}.`,
  );
  refusal.headers = { 'Retry-After': String(seconds) };
  throw refusal;
}

function waitOf(seconds: number): string {
  if (seconds === 1) return 'a second';
  return seconds <= 120 ? `${seconds} seconds` : `${Math.ceil(seconds / 60)} minutes`;
}
