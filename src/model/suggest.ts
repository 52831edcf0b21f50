import { distance } from 'fastest-levenshtein';

/** A sentence to append to a message, with its leading space; empty if no name is close. */
export function didYouMean(name: string, known: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    const candidateDistance = typingDistance(name.toLowerCase(), candidate.toLowerCase());
    if (candidateDistance < bestDistance) {
      best = candidate;
      bestDistance = candidateDistance;
    }
  }
  return best === undefined ? '' : ` Did you mean "${best}"?`;
}

/** Two swapped letters count as two edits, but are a likelier slip than any single one. */
function typingDistance(typed: string, meant: string): number {
  const edits = distance(typed, meant);
  return edits === 2 && lettersOf(typed) === lettersOf(meant) ? 0.5 : edits;
}

function lettersOf(text: string): string {
  return [...text].sort().join('');
}
