import { callsIn, unmatchedBracketIn } from './calls.js';

/**
 * Whether an `if` around this offset has made sure that `subject` is there. TypeScript forgets that
 * inside a callback, which might run later; a view's `forEach` runs at once.
 */
export function isKnownPresent(subject: string, code: string, offset: number): boolean {
  return callsIn(code).some(({ name, args: [condition], end }) => {
    if (name !== 'if' || !condition || end > offset) return false;
    return proves(condition.text, subject) && staysInBlock(code.slice(end, offset));
  });
}

function proves(condition: string, subject: string): boolean {
  if (/\|\||\?(?!\.)/.test(condition)) return false;
  return condition.split('&&').some((part) => {
    const path = part.replace(/\s/g, '').replace(/!=null$/, '');
    const isPath = /^[\w$.?]+$/.test(path);
    return isPath && `${path.replaceAll('?', '')}.`.startsWith(`${subject.replaceAll('?', '')}.`);
  });
}

/** `code` begins after the condition. */
function staysInBlock(code: string): boolean {
  const [opening] = /^\s*\{/.exec(code) ?? [];
  if (opening === undefined) return false;
  const unmatched = unmatchedBracketIn(code.slice(opening.length));
  return unmatched?.text !== '}';
}
