import { describeControls, inOrderOfChecking, type Control } from '../../model/controls.js';
import type { Lookup } from '../../routing/resolution.js';
import type { Way } from './ways.js';

/** Why the way lets in more than the earlier ways that are most like it, if it does. */
export function compare(way: Way, earlier: readonly Way[]): string | undefined {
  const losses = mostAlike(way, earlier).map((other) => ({ other, lost: lostBetween(other, way) }));
  const [least] = losses.sort((a, b) => a.lost.length - b.lost.length);
  if (!least || least.lost.length === 0) return undefined;

  const remaining = describeControls(inOrderOfChecking(way.controls.filter(protects))).join(', ');
  const oldPath = urlOf(least.other.request);
  const where = oldPath === urlOf(way.request) ? '' : ` (as at ${oldPath})`;
  const now = remaining === '' ? '' : `; now behind ${remaining}`;
  return `no longer behind ${least.lost.join(', ')}${where}${now}`;
}

function mostAlike(way: Way, earlier: readonly Way[]): readonly Way[] {
  const { method } = way.request;
  // That HEAD was open, which shows no body, excuses no other method.
  let ways = earlier.filter((other) => method === 'HEAD' || other.request.method !== 'HEAD');
  // A call does the same whichever URL leads to it.
  if (!way.found) return ways;

  const likenesses: ((other: Way) => boolean)[] = [
    (other) => other.found !== undefined,
    (other) => other.request === way.request,
    (other) => valuesOf(other) === valuesOf(way),
    (other) => other.request.method === method,
  ];
  for (const isAlike of likenesses) {
    if (ways.some(isAlike)) ways = ways.filter(isAlike);
  }
  return ways;
}

function lostBetween(old: Way, way: Way): string[] {
  const controls = old.controls
    .filter(protects)
    .filter((control) => !way.controls.some((kept) => implies(kept, control)));
  const checks = old.checks.filter((check) => !way.checks.includes(check));
  return [...new Set([...inOrderOfChecking(controls).map(describeLoss), ...checks])];
}

function protects({ kind }: Control): boolean {
  return kind.implies !== undefined;
}

function describeLoss(control: Control): string {
  return control.kind.describeLoss?.(control) ?? control.kind.describe(control);
}

function implies(one: Control, other: Control): boolean {
  return one.kind === other.kind && one.kind.implies?.(one, other) === true;
}

function valuesOf({ found }: Way): string {
  return JSON.stringify(
    found?.kind === 'route' && [Object.entries(found.params).sort(), found.pathInfo],
  );
}

export function urlOf({ path, action }: Lookup): string {
  return action === undefined ? path : `${path}?action=${action}`;
}
