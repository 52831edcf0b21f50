import type { Services } from '../container/services.js';
import { InvalidForm, ValidationFailure } from '../http/errors.js';
import { isThenable } from '../http/eventually.js';
import { isBrowser, settle } from '../http/reply.js';
import { Result } from '../http/results.js';
import type { CompiledHandler, CompiledRoute, KernelContext } from '../kernel/compiled-model.js';
import { passGuards } from '../kernel/controls.js';
import { describeFailure } from '../kernel/failure.js';
import { conclude, runHandler } from '../kernel/request.js';
import { afterForward, inOrderOfChecking, stages, type Control } from '../model/controls.js';
import { compileFinder } from '../routing/own-resolution.js';
import type { FormPage } from './check-form-pages.js';
import type { CheckedModel } from './check-model.js';
import { compileCall } from './compile-handler.js';

/** What was typed wins over the `values` with which a page fills its form at first. */
function withState(result: unknown, state: object): unknown {
  const data = result instanceof Result ? Result.dataOf(result) : undefined;
  if (data?.kind !== 'view') return result;
  return new Result({ ...data, model: { ...data.model, ...state } });
}

/** Runs a route with `@Validate(Form, { show })`: a browser's failed form leads to that method. */
export async function showingFailures(
  posted: CompiledHandler,
  { handler, route }: FormPage,
  validations: CheckedModel['validations'],
  services: Services,
): Promise<Pick<CompiledRoute, 'run' | 'show'>> {
  const validate = route && validations.get(route);
  const call = await compileCall(handler, services);
  const find = route && compileFinder(route);
  const ownControls = inOrderOfChecking(handler.controls);

  function pageWith(state: object): CompiledHandler {
    return {
      ...posted,
      validate,
      call: async (...given) => withState(await call(...given), state),
    };
  }

  async function show(ctx: KernelContext, error: unknown): Promise<void> {
    const isFailure = error instanceof ValidationFailure || error instanceof InvalidForm;
    if (!isFailure || !isBrowser(ctx) || ctx.headerSent) throw error;
    const { exchange, req } = ctx;
    const { errors = {}, values, message } = describeFailure(ctx, error);
    const state = { errors, values, errorMessage: Object.values(errors)[0]?.[0] ?? message };
    Object.assign(ctx.state, state);
    ctx.vary('Accept');

    const found = find?.(exchange.compiled.resolver, ctx.params, exchange.path);
    const all = found ? exchange.compiled.controlsFor(found, 'GET', 'client') : ownControls;
    const isDue = (control: Control): boolean =>
      control.stage === stages.handler || !exchange.controls?.includes(control);
    const controls = afterForward(exchange.controls, all.filter(isDue));
    const { method } = req;
    const posting = exchange.found;
    req.method = 'GET';
    exchange.found = found ?? posting;
    try {
      await passGuards(ctx, controls, 'unchecked');
      const result = await runHandler(ctx, pageWith(state), controls);
      settle(ctx, await conclude(ctx, result, exchange.found));
    } finally {
      req.method = method;
      exchange.found = posting;
    }
    if (ctx.status < 300) ctx.status = 422;
  }

  function run(ctx: KernelContext, controls: readonly Control[]): unknown {
    const onError = (error: unknown): Promise<void> => show(ctx, error);
    const onResult = (result: unknown): unknown =>
      result instanceof InvalidForm ? onError(result) : result;
    try {
      const result = runHandler(ctx, posted, controls);
      return isThenable(result)
        ? Promise.resolve(result).then(onResult, onError)
        : onResult(result);
    } catch (error) {
      return onError(error);
    }
  }

  return { run, show };
}
