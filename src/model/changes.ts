import { factsOf } from './facts.js';
import type { Fact, Model } from './model.js';

/** What differs between two models, one line a change. Where a setting was made is no change. */
export function describeChanges(before: Model, after: Model): string[] {
  return compare(factsOf(before), factsOf(after), '').map((line) => line.replace(/\s*\n\s*/g, ' '));
}

function compare(before: readonly Fact[], after: readonly Fact[], prefix: string): string[] {
  const old = bySubject(before);
  const current = bySubject(after);
  const line = (verb: string, subject: string, summary: string | undefined): string =>
    `${verb} ${prefix}${subject}${summary ? `: ${summary}` : ''}`;

  const removals = [...old]
    .filter(([subject]) => !current.has(subject))
    .map(([subject, fact]) => line('removed', subject, fact.summary));

  const others = [...current].flatMap(([subject, fact]) => {
    const was = old.get(subject);
    if (!was) return [line('added', subject, fact.summary)];
    if (fact.parts) return compare(was.parts ?? [], fact.parts, `${prefix}${subject}, `);
    if (was.summary !== fact.summary) {
      return [line('changed', subject, `${was.summary} -> ${fact.summary}`)];
    }
    return fingerprint(was.data) === fingerprint(fact.data) ? [] : [line('changed', subject, '')];
  });
  return [...removals, ...others];
}

/** Facts about the same subject are numbered. */
function bySubject(facts: readonly Fact[]): Map<string, Fact> {
  const counts = new Map<string, number>();
  const indexed = new Map<string, Fact>();
  for (const fact of facts) {
    const count = (counts.get(fact.subject) ?? 0) + 1;
    counts.set(fact.subject, count);
    indexed.set(count === 1 ? fact.subject : `${fact.subject} (${count})`, fact);
  }
  return indexed;
}

function fingerprint(data: unknown): string | undefined {
  return JSON.stringify(data, (key, value: unknown) => {
    if (key === 'origin' && typeof value === 'object') return undefined;
    if (typeof value === 'function') return value.name;
    if (typeof value === 'bigint') return `${value}n`;
    return value instanceof Map || value instanceof Set ? [...value] : value;
  });
}
