import { hasBody, readBody } from '../../binding/body.js';
import { parameterOf, queryOf } from '../../binding/query.js';
import { Refusal } from '../../http/errors.js';
import type { RequestContext } from '../../http/exchange.js';
import { redirect } from '../../http/results.js';
import { answerWith } from '../steering.js';
import type { Script } from './scripts/find.js';
import type { ScriptReply, ScriptRequest } from './scripts/protocol.js';
import type { Scripts } from './scripts/scripts.js';

/** Runs a script, leaves what it wrote on `ctx`, and gives what it returned. */
export async function callScript(
  ctx: RequestContext,
  script: Script,
  scripts: Scripts,
): Promise<unknown> {
  if (script.isMisplaced) throw new Refusal(404);
  if (hasBody(ctx)) await readBody(ctx);
  const reply = await scripts.run(script, requestOf(ctx));
  try {
    await write(ctx, reply);
  } catch (cause) {
    throw new Error(`The script ${script.name} gave an answer that cannot be sent.`, { cause });
  }
  return reply.result;
}

function requestOf(ctx: RequestContext): ScriptRequest {
  const { body } = ctx.exchange;
  const fields = body?.kind === 'json' && !Array.isArray(body.value) ? body.value : body?.fields;
  const names = [queryOf(ctx), fields].flatMap((part) =>
    typeof part === 'object' && part ? Object.keys(part) : [],
  );
  return {
    method: ctx.method,
    requestURI: ctx.path,
    parameters: Object.fromEntries(names.map((name) => [name, parameterOf(ctx, name)])),
    headers: Object.fromEntries(Object.entries(ctx.headers).map(([name, v]) => [name, String(v)])),
  };
}

async function write(ctx: RequestContext, reply: ScriptReply): Promise<void> {
  ctx.set(reply.headers);
  if (reply.redirect !== null) return answerWith(ctx, redirect(reply.redirect));
  if (reply.status === null && reply.body === null) return;

  const type = reply.contentType ?? (ctx.response.get('Content-Type') || 'text/plain');
  const charset = /;\s*charset="?([\w.:-]+)/i.exec(type)?.[1];
  ctx.status = reply.status ?? 200;
  ctx.set('Content-Type', charset ? type : `${type}; charset=utf-8`);
  ctx.body = await encoded(reply.body ?? '', charset);
}

async function encoded(text: string, charset = 'utf-8'): Promise<string | Buffer> {
  if (/^utf-?8$/i.test(charset)) return text;
  const { default: iconv } = await import('iconv-lite');
  return iconv.encode(text, charset);
}
