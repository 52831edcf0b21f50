import type { RequestContext } from '../../http/exchange.js';
import { isAnswered } from '../../http/reply.js';
import { redirect, Result } from '../../http/results.js';
import type { RequestHooks } from '../../kernel/compiled-model.js';
import { admitTo, answerWith, callMethod, forwardAsClient } from '../steering.js';
import {
  groupPlaceholder,
  matchRule,
  type DispatchRule,
  type Groups,
  type RuleAction,
} from './model.js';
import type { Call } from '../../model/handlers.js';
import { isViewTarget } from '../../model/routes.js';
import { canonicalize, withoutQuery } from '../../routing/canonical-path.js';
import { javaMethods } from './java-methods.js';
import type { ScriptSet } from './scripts/check.js';
import type { Scripts } from './scripts/scripts.js';
import { callScript } from './script-call.js';
import { compileLoopCheck, compileTarget } from './target.js';

/** Resolves to whether the request has been answered. */
type Act = (ctx: RequestContext, groups: Groups) => Promise<boolean>;

/** Invokes a method or a script, and then acts on what it returned. */
type Follow = (
  ctx: RequestContext,
  groups: Groups,
  invoke: () => Promise<unknown>,
) => Promise<boolean>;

/** Gives the step of the first rule that matches and has not yet been applied to the request. */
export function compileDispatchRules(
  allRules: readonly DispatchRule[],
  scripts: Scripts,
  scriptSet: ScriptSet,
): RequestHooks['stepFor'] {
  function compileAction(action: RuleAction<Call>): Act {
    if (action.kind === 'response') {
      return action.redirect ? compileRedirect(action.url) : compileForward(action.url);
    }
    const follow = compileResults(action.results);
    if (action.kind === 'call') {
      return (ctx, groups) => follow(ctx, groups, () => callMethod(ctx, action.call));
    }
    if (action.kind === 'java') {
      const method = javaMethods.get(action.name);
      return (ctx, groups) => follow(ctx, groups, async () => method?.(new Date()));
    }
    const runnable = scriptSet.get(action.language);
    return async (ctx, groups) => {
      const script = runnable?.get(ctx.exchange.path);
      if (!script) return false;
      return follow(ctx, groups, () => callScript(ctx, script, scripts));
    };
  }

  function compileResults(rules: readonly DispatchRule[]): Follow {
    const results = rules.map((rule) => ({ rule, act: compileAction(rule.action) }));
    return async (ctx, groups, invoke) => {
      const isWritten = watchResponse(ctx);
      const returned = await invoke();
      if (returned instanceof Result) {
        await answerWith(ctx, returned);
        return true;
      }
      const text = textOf(returned);
      if (ctx.headerSent || (text === '' && isWritten())) return true;
      for (const { rule, act } of results) {
        const own = matchRule(rule, [text]);
        if (own) return (await act(ctx, own.length > 1 ? own : groups)) || isWritten();
      }
      return isWritten();
    };
  }

  const rules = allRules.map((rule) => ({
    rule,
    act: compileAction(rule.action),
    wouldLoop: compileLoopCheck(rule),
    appliedTo: new WeakSet<RequestContext>(),
  }));

  return (request, { spellings }) => {
    if (request.exchange.dispatcher === 'ERROR') return undefined;
    for (const { rule, act, wouldLoop, appliedTo } of rules) {
      const groups = matchRule(rule, spellings);
      if (!groups || appliedTo.has(request)) continue;
      if (wouldLoop(groups, request.contextPath, request.exchange.path)) continue;
      return async (ctx, next) => {
        appliedTo.add(ctx);
        if (!(await act(ctx, groups))) await next();
      };
    }
    return undefined;
  };
}

function compileRedirect(url: string): Act {
  const targetOf = compileTarget(url);
  return async (ctx, groups) => {
    await answerWith(ctx, redirect(targetOf(groups, ctx.contextPath)));
    return true;
  };
}

function compileForward(url: string): Act {
  const targetOf = compileTarget(url);
  // Unless the rule itself spells out a folder and `.jsp`, it is the client that names the view.
  const path = withoutQuery(url.replace(groupPlaceholder, '*'));
  const offersViews = isViewTarget(path) && !path.startsWith('/*');
  return async (ctx, groups) => {
    const target = targetOf(groups, ctx.contextPath);
    if (!offersViews && isViewTarget(canonicalize(withoutQuery(target)).path)) {
      await admitTo(ctx, ctx.contextPath + withoutQuery(target));
    }
    await forwardAsClient(ctx, target);
    return true;
  };
}

/** Nothing, or an object, counts as the empty text, which a catch-all result still matches. */
function textOf(returned: unknown): string {
  return ['string', 'number', 'boolean'].includes(typeof returned) ? String(returned) : '';
}

/** Gives a function that tells whether an answer has been set since. */
function watchResponse(ctx: RequestContext): () => boolean {
  const { body, status } = ctx;
  if (!isAnswered(ctx)) return () => isAnswered(ctx);
  return () => ctx.body !== body || ctx.status !== status;
}
