import { callSiteOf } from '../decorators/call-site.js';
import { demandParentheses } from '../decorators/misuse.js';
import { recorder, type ClassOrMethodDecorator } from '../decorators/records.js';
import { redirectTo } from '../http/redirects.js';
import { isBrowser, isRead } from '../http/reply.js';
import { specialOutcome, type Answer } from '../kernel/answers.js';
import type { KernelContext } from '../kernel/compiled-model.js';
import { RemediableRefusal } from '../kernel/failure.js';
import { stages, type Control } from '../model/controls.js';
import type { Origin } from '../model/origin.js';
import { boolean } from '../xml/values.js';
import type { ControlDefinition } from './definition.js';

/** Requires HTTPS. Over HTTP, GET and HEAD are redirected, and other methods get 403. */
export function SecureConnection(): ClassOrMethodDecorator;
export function SecureConnection(...given: unknown[]): ClassOrMethodDecorator {
  demandParentheses('SecureConnection', given);
  return recorder(callSiteOf(SecureConnection), ({ controls }, origin) => {
    controls.unshift(demandHttps(origin));
  });
}

export function demandHttps(origin: Origin): Control {
  return { kind: https, stage: stages.connection, origin };
}

export const https: ControlDefinition = {
  isGuard: true,
  statuses: [403],
  describe: () => 'HTTPS',
  implies: () => true,

  attributes: ['secureConnection'],
  read(request) {
    const stated = request.attribute('secureConnection', boolean);
    return stated ? [{ kind: https, adds: stated.value ? [demandHttps(stated.origin)] : [] }] : [];
  },

  start: () => ({
    check(ctx) {
      if (ctx.secure) return;
      const message = 'This needs a secure connection. Use HTTPS.';
      throw new RemediableRefusal(403, message, 'notSecureError', redirectToHttps);
    },
  }),
};

function redirectToHttps(ctx: KernelContext): Answer | false {
  if (!isRead(ctx.method)) return false;
  if (isBrowser(ctx) && specialOutcome(ctx, 'notSecureError')) return false;
  const { compiled, clientUrl } = ctx.exchange;
  const url = compiled.proxyPrefix?.add(clientUrl) ?? clientUrl;
  return void redirectTo(ctx, compiled.links.originFor(ctx, 'https') + url);
}
