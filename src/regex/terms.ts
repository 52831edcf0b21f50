import type { Ranges } from './ranges.js';

/** A pattern with its flags worked in, so that nothing in it depends on an engine's dialect. */
export type Term =
  | { readonly kind: 'characters'; readonly set: Ranges }
  | { readonly kind: 'sequence' | 'choice'; readonly terms: readonly Term[] }
  | { readonly kind: 'group'; readonly number: number; readonly body: Term }
  | { readonly kind: 'repeat'; min: number; max: number; lazy: boolean; readonly body: Term }
  | { readonly kind: 'atomic'; readonly body: Term }
  | { readonly kind: 'look'; readonly sign: string; readonly body: Term }
  | { readonly kind: 'anchor'; readonly symbol: string }
  | { readonly kind: 'line-start' | 'line-end'; readonly ends: Ranges }
  | { readonly kind: 'reference'; readonly number: number };

/** The term, and all that it holds. */
export function partsOf(term: Term): Term[] {
  if ('terms' in term) return [term, ...term.terms.flatMap(partsOf)];
  return 'body' in term ? [term, ...partsOf(term.body)] : [term];
}

export function canBeEmpty(term: Term): boolean {
  if (term.kind === 'characters') return false;
  if (term.kind === 'sequence') return term.terms.every(canBeEmpty);
  if (term.kind === 'choice') return term.terms.some(canBeEmpty);
  if (term.kind === 'look' || (term.kind === 'repeat' && term.min === 0)) return true;
  return 'body' in term ? canBeEmpty(term.body) : true;
}
