import { nativeClass, type Ranges } from './ranges.js';
import type { Term } from './terms.js';

export function printForRe2(term: Term): string {
  return print(term, linearClass, () => '');
}

/** For a RegExp with the `u` flag, in which the group numbered 1 is named `g1`. */
export function printForRegExp(term: Term): string {
  return print(term, nativeClass, (number) => `?<g${number}>`);
}

function linearClass(set: Ranges): string {
  if (set.length === 0) return '[^\\x{0}-\\x{10ffff}]';
  return nativeClass(set).replaceAll('\\u', '\\x');
}

/** Every set is written as plain ranges, on which the two engines agree. */
function print(
  root: Term,
  classOf: (set: Ranges) => string,
  nameOf: (n: number) => string,
): string {
  let atomicGroups = 0;
  return text(root);

  function text(term: Term): string {
    switch (term.kind) {
      case 'characters':
        return classOf(term.set);
      case 'sequence':
        return term.terms.map(text).join('');
      case 'choice':
        return `(?:${term.terms.map(text).join('|')})`;
      case 'group':
        return `(${nameOf(term.number)}${text(term.body)})`;
      case 'repeat': {
        const count = `{${term.min},${term.max === Infinity ? '' : term.max}}`;
        return `(?:${text(term.body)})${count}${term.lazy ? '?' : ''}`;
      }
      case 'anchor':
        return term.symbol;
      case 'look':
        return `(?${term.sign}${text(term.body)})`;
      case 'reference':
        return `\\k<g${term.number}>`;
      case 'atomic': {
        // A lookahead never gives back what it has matched.
        const name = `a${++atomicGroups}`;
        return `(?=(?<${name}>${text(term.body)}))\\k<${name}>`;
      }
      case 'line-start':
        return `(?<=^|${classOf(term.ends)})(?!$)${notWithinCrLf(term.ends)}`;
      case 'line-end':
        return `(?=$|${classOf(term.ends)})${notWithinCrLf(term.ends)}`;
    }
  }
}

function notWithinCrLf(ends: Ranges): string {
  return ends.length > 1 ? '(?!(?<=\\r)\\n)' : '';
}
