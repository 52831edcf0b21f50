import { join } from 'node:path';
import { Refusal } from '../http/errors.js';
import { after } from '../http/eventually.js';
import { redirectTo } from '../http/redirects.js';
import { encodePath } from '../routing/canonical-path.js';
import type { Resolution } from '../routing/resolution.js';
import type { Answering } from './answers.js';
import type { KernelContext } from './compiled-model.js';
import { notFound } from './location.js';

/** A page, a static file, the user's own routers, or why nothing answers. */
export function answerWithoutRoute(ctx: KernelContext, found: Resolution): Answering {
  switch (found.kind) {
    case 'view':
      return ctx.exchange.compiled.renderer.render(ctx, found.view, ctx.state);
    case 'file':
      return sendFile(ctx, found.servletPath);
    case 'router':
      return askRouters(ctx);
    case 'folder':
      return void redirectTo(
        ctx,
        `${ctx.contextPath}${encodePath(found.servletPath)}/${ctx.search}`,
      );
    case 'wrong-method':
      ctx.set('Allow', found.allowed.join(', '));
      if (ctx.method !== 'OPTIONS') throw new Refusal(405, `${ctx.method} is not allowed here.`);
      ctx.status = 204;
      return undefined;
    default:
      throw notFound();
  }
}

/** Kept, since `import()` takes longer than all the rest, even for a module that is loaded. */
let files: typeof import('../files/serve.js') | undefined;

function sendFile(ctx: KernelContext, path: string): Answering {
  const { model, runtime } = ctx.exchange.compiled;
  return after(files ?? import('../files/serve.js'), (loaded) => {
    files = loaded;
    return loaded.serveFile(ctx, join(runtime.root, 'public'), path, model.mimeTypes);
  });
}

async function askRouters(ctx: KernelContext): Promise<undefined> {
  const isTaken = await ctx.exchange.compiled.runtime.routers.answer(ctx);
  if (!isTaken && ctx.body === undefined && ctx.status === 404) throw notFound();
  return undefined;
}
