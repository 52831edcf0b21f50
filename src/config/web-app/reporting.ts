import { adviceOnJava } from '../../model/java-libraries.js';
import type { Origin, Sourced } from '../../model/origin.js';
import type { Problems } from '../../model/problems.js';
import { didYouMean } from '../../model/suggest.js';
import type { XmlElement } from '../../xml/element.js';
import { addOnce } from '../../xml/unique.js';

export function reportNeedsJvm(element: XmlElement, cure: string, problems: Problems): void {
  const message = `<${element.name}> needs a JVM, and has no effect. ${cure}`;
  problems.add('needs-jvm', element.origin, message);
}

export function reportUndeclared(
  kind: 'servlet' | 'filter',
  name: Sourced<string>,
  declared: Iterable<string>,
  problems: Problems,
): void {
  const cure = didYouMean(name.value, declared) || ` Declare it with a <${kind}>.`;
  const message = adviceOnJava(name.value) ?? `No ${kind} is named "${name.value}".${cure}`;
  problems.add('unknown-reference', name.origin, message);
}

/** Adds an entry whose key must be unique. An entry may be repeated with the same `value`. */
export function declare<T extends { readonly origin: Origin; readonly value?: unknown }>(
  entries: Map<string, T>,
  key: string,
  entry: T,
  what: string,
  problems: Problems,
): void {
  if (entry.value !== undefined && entry.value === entries.get(key)?.value) return;
  addOnce(entries, { value: key, origin: entry.origin }, entry, what, problems);
}
