import { describeControl } from '../model/controls.js';
import { placeOf } from '../model/origin.js';
import { describePattern } from '../model/patterns.js';
import type { KernelContext } from './compiled-model.js';

/** How the request came to where it is, a line a step. */
export function explainRequest({ exchange, method }: KernelContext): string[] {
  const { found, controls = [], compiled } = exchange;
  if (!found) return [];
  const { route } = found;
  const line = (label: string, text: string): string => label.padEnd(12) + text;
  const form = route?.handler?.form;
  return [
    line('request', `${method} ${found.spellings[0]}`),
    line('answered by', route ? route.id : found.kind),
    ...(route?.patterns ?? []).map(({ value, origin }) =>
      line('path', `${describePattern(value)}  (${placeOf(origin)})`),
    ),
    ...controls.map((guard) =>
      line('guard', `${describeControl(guard)}  (${placeOf(guard.origin)})`),
    ),
    ...compiled
      .filtersFor(found, 'REQUEST')
      .map(({ filter, origin }) => line('filter', `${filter}  (${placeOf(origin)})`)),
    ...(form ? [line('validation', `${form.name}  (${placeOf(form.origin)})`)] : []),
  ];
}

/** Leaves out the query, headers and body, where passwords and cookies would be. */
export function logRequest(ctx: KernelContext, startedAt: number): void {
  const { path, route, found, controls = [], outcome, rendered, compiled } = ctx.exchange;
  const fields = {
    method: ctx.method,
    path,
    route: route.id || found?.kind,
    guards: controls.map(describeControl),
    outcome: outcome ?? rendered?.view,
    status: ctx.status,
    ms: Math.round((performance.now() - startedAt) * 10) / 10,
  };
  compiled.runtime.logger.debug(fields, 'Request');
}
